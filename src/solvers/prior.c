// The settings that all priors share.
#include "solvers/prior.h"

const MiSetting mi_setting_anatomy = {
    .key = "anatomy",
    .label = N_("Anatomical image"),
    .help = N_("A CT or MR image of the same object, whose edges the prior keeps sharp."),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_METHOD,
};

static const MiSetting beta = {
    .key = "beta",
    .label = N_("Strength"),
    .help = N_("β, the weight of the prior against the data. 1 smooths moderately at any scale "
               "of the data; noisier data want more."),
    .kind = MI_SETTING_NUMBER,
    .low = 0,
    .high = 1e6,
    .fallback = "1",
    .section = MI_SECTION_METHOD,
};

#define EDGE_SETTING(share) \
  { \
    .key = "edge", .label = N_("Edge"), \
    .help = N_("Steps between neighbouring voxels below this share of the object’s typical " \
               "value are smoothed as noise; larger ones are kept as edges."), \
    .kind = MI_SETTING_NUMBER, .low = 0.0001, .high = 100, .fallback = (share), \
    .section = MI_SECTION_METHOD, .advanced = TRUE, \
  }

static const MiSetting edge[] = {
    [MI_NOISE_POISSON] = EDGE_SETTING("0.2"),
    [MI_NOISE_GAUSSIAN] = EDGE_SETTING("0.05"),
};

// A prior starts with its choice.
static const MiChoice *choice_at(MiNoise noise, guint index) {
  static const MiChoice none = {"none", N_("None")};
  return index == 0 ? &none : (const MiChoice *)mi_prior_at(noise, index - 1);
}

static const MiChoice *poisson_choice(guint index) {
  return choice_at(MI_NOISE_POISSON, index);
}

static const MiChoice *gaussian_choice(guint index) {
  return choice_at(MI_NOISE_GAUSSIAN, index);
}

#define PRIOR_SETTING(default_name, choices) \
  { \
    .key = "prior", .label = N_("Prior"), \
    .help = N_("What is assumed of the image, to hold back noise."), .kind = MI_SETTING_CHOICE, \
    .fallback = (default_name), .choice_at = (choices), .section = MI_SECTION_METHOD, \
  }

const MiSetting *mi_setting_prior(MiNoise noise, MiPriorUse use) {
  static const MiSetting settings[][2] = {
      [MI_NOISE_POISSON] = {PRIOR_SETTING("none", poisson_choice),
                            PRIOR_SETTING("rdp", poisson_choice)},
      [MI_NOISE_GAUSSIAN] = {PRIOR_SETTING("none", gaussian_choice),
                             PRIOR_SETTING("tv", gaussian_choice)},
  };
  return &settings[noise][use == MI_PRIOR_BY_DEFAULT];
}

const MiPrior *mi_prior_named(const MiSettings *settings, MiNoise noise, MiPriorUse use) {
  int index = mi_settings_choice(settings, mi_setting_prior(noise, use));
  return index > 0 ? mi_prior_at(noise, index - 1) : NULL;
}

void mi_prior_list_settings(GPtrArray *list, const MiPrior *prior, MiNoise noise) {
  MI_SETTING_LIST_ADD(list, &beta);
  if (prior->anatomical)
    MI_SETTING_LIST_ADD(list, &mi_setting_anatomy);
  if (prior->has_edge)
    MI_SETTING_LIST_ADD(list, &edge[noise]);
  if (prior->shape)
    MI_SETTING_LIST_ADD(list, prior->shape);
}

MiPriorTuning mi_prior_tuning(const MiPrior *prior, const MiSettings *settings, MiNoise noise) {
  MiPriorTuning tuning = {.strength = mi_settings_number(settings, &beta) * prior->strength[noise]};
  if (prior->has_edge)
    tuning.edge = mi_settings_number(settings, &edge[noise]);
  if (prior->shape)
    tuning.shape = prior->shape->kind == MI_SETTING_CHOICE
                       ? mi_settings_choice(settings, prior->shape)
                       : mi_settings_number(settings, prior->shape);
  return tuning;
}
