// The table of priors. Each kernel states its prior's equation.
#include "solvers/prior.h"

static const MiSetting rdp_gamma = {
    .key = "rdp-gamma",
    .label = N_("Edge preservation"),
    .help = N_("γ of the relative difference prior. The larger it is, the sharper edges stay."),
    .kind = MI_SETTING_NUMBER,
    .low = 0,
    .high = 100,
    .fallback = "2",
    .section = MI_SECTION_METHOD,
    .advanced = TRUE,
};

static const MiSetting mean = {
    .key = "mean",
    .label = N_("Kind of mean"),
    .help = N_("The mean of its neighbourhood that each voxel is drawn towards."),
    .kind = MI_SETTING_CHOICE,
    .fallback = "arithmetic",
    .choices = (const MiChoice[]){{"arithmetic", N_("Arithmetic")},
                                  {"harmonic", N_("Harmonic")},
                                  {"geometric", N_("Geometric")},
                                  {NULL}},
    .section = MI_SECTION_METHOD,
    .advanced = TRUE,
};

static const MiSetting anatomy_edge = {
    .key = "anatomy-edge",
    .label = N_("Anatomical edge"),
    .help = N_("The step between neighbouring voxels of the anatomical image that counts as an "
               "edge, as a share of that image’s standard deviation."),
    .kind = MI_SETTING_NUMBER,
    .low = 0.0001,
    .high = 10,
    .fallback = "0.05",
    .section = MI_SECTION_METHOD,
    .advanced = TRUE,
};

static const MiSetting tgv_ratio = {
    .key = "tgv-ratio",
    .label = N_("Second-order weight"),
    .help = N_("The cost of a change of slope against that of a step. Large values give plain TV."),
    .kind = MI_SETTING_NUMBER,
    .low = 0.1,
    .high = 100,
    .fallback = "2",
    .section = MI_SECTION_METHOD,
    .advanced = TRUE,
};

// clang-format off
#define TV_STRENGTH {0.012, 0.0015}

static const MiPrior tv_dual =
    {{"tv", N_("Total variation")}, "tv-dual.cl", TV_STRENGTH,
     .later_passes = 1, .n_fields = 3, .keeps_state = TRUE, .is_dual = TRUE};

// In the order of the menu.
static const MiPrior priors[] = {
    {{"rdp", N_("Relative difference")}, "rdp.cl", {0.15, 0},
     .has_energy = TRUE, .shape = &rdp_gamma},
    {{"quadratic", N_("Quadratic")}, "quadratic.cl", {0.07, 0.01},
     .has_energy = TRUE},
    {{"huber", N_("Huber")}, "huber.cl", {0.3, 0.07},
     .has_energy = TRUE, .has_edge = TRUE},
    {{"tv", N_("Total variation")}, "tv.cl", TV_STRENGTH,
     .later_passes = 1, .n_fields = 4, .has_energy = TRUE, .has_edge = TRUE, .dual = &tv_dual},
    {{"tgv", N_("Total generalised variation")}, "tgv.cl", TV_STRENGTH,
     .later_passes = 3, .n_fields = 13, .keeps_state = TRUE, .has_energy = TRUE, .has_edge = TRUE,
     .shape = &tgv_ratio},
    {{"nlm", N_("Non-local means")}, "nlm.cl", {0.12, 0.05},
     .has_edge = TRUE},
    {{"mrp", N_("Median root")}, "mrp.cl", .strength = {0.1, 0.07}},
    {{"l-filter", N_("L-filter")}, "l-filter.cl", .strength = {0.08, 0.04}},
    {{"fmh", N_("FIR-median hybrid")}, "fmh.cl", .strength = {0.2, 0.08}},
    {{"weighted-mean", N_("Weighted mean")}, "weighted-mean.cl", {0.1, 0.015},
     .later_passes = 1, .n_fields = 1, .shape = &mean},
    {{"ad", N_("Anisotropic diffusion")}, "ad.cl", {0.1, 0.05},
     .later_passes = 2, .n_fields = 2, .has_edge = TRUE},
    {{"anatomical-tv", N_("Anatomical total variation")}, "anatomical-tv.cl", {0.025, 0},
     .later_passes = 1, .n_fields = 4, .has_energy = TRUE, .has_edge = TRUE, .anatomical = TRUE,
     .shape = &anatomy_edge},
    {{"pls", N_("Parallel level sets")}, "pls.cl", {0.025, 0},
     .later_passes = 1, .n_fields = 4, .has_energy = TRUE, .has_edge = TRUE, .anatomical = TRUE,
     .shape = &anatomy_edge},
    {{"anatomical-nlm", N_("Anatomical non-local means")}, "nlm.cl", {0.25, 0},
     .anatomical = TRUE, .shape = &anatomy_edge},
};
// clang-format on

const MiPrior *mi_prior_at(MiNoise noise, guint index) {
  for (guint i = 0; i < G_N_ELEMENTS(priors); i++)
    if (priors[i].strength[noise] > 0 && index-- == 0)
      return &priors[i];
  return NULL;
}
