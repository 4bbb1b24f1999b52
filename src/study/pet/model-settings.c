// The corrections and the projector of a PET study.
#include "operators/pet/projector.h"
#include "study/pet/settings.h"

const MiSetting mi_pet_attenuation = {
    .key = "attenuation",
    .label = N_("Attenuation map"),
    .help = N_("A CT in Hounsfield units, or an image of μ at 511 keV, on any grid"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_pet_attenuation_unit = {
    .key = "attenuation-unit",
    .label = N_("Unit of the map"),
    .help = N_("The unit of the attenuation map; 1/cm unless its file or its values say otherwise"),
    .kind = MI_SETTING_CHOICE,
    .choices =
        (const MiChoice[]){
            [MI_MAP_PER_CM] = {"1/cm", N_("1/cm")},
            [MI_MAP_PER_MM] = {"1/mm", N_("1/mm")},
            [MI_MAP_HOUNSFIELD] = {"hu", N_("Hounsfield units")},
            {NULL},
        },
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_acf = {
    .key = "acf",
    .label = N_("Attenuation factors"),
    .help = N_("The share of photon pairs that survive, for each bin or line, instead of a map"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_normalisation = {
    .key = "normalisation",
    .label = N_("Normalisation"),
    .help = N_("The efficiency of each bin or line, which multiplies the expected counts"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_invert_normalisation = {
    .key = "invert-normalisation",
    .label = N_("Holds reciprocals"),
    .help = N_("The normalisation file holds factors for the data, that is 1 / efficiency"),
    .kind = MI_SETTING_SWITCH,
    .fallback = "false",
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_pet_randoms = {
    .key = "randoms",
    .label = N_("Randoms"),
    .help = N_("Expected random coincidences in each bin or line"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_delayeds = {
    .key = "delayeds",
    .label = N_("Randoms from delayeds"),
    .help = N_("Estimates the randoms from the delayed events"),
    .kind = MI_SETTING_SWITCH,
    .fallback = "true",
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_pet_scatter = {
    .key = "scatter",
    .label = N_("Scatter"),
    .help = N_("Expected scattered coincidences in each bin or line"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_sensitivity = {
    .key = "sensitivity",
    .label = N_("Sensitivity image"),
    .help =
        N_("Used instead of computing one. A histogram given here is taken as the normalisation"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_psf = {
    .key = "psf",
    .label = N_("Blur from a file"),
    .help = N_("An image-space point spread function (CSV), uniform or spatially variant"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_psf_fwhm = {
    .key = "psf-fwhm",
    .label = N_("Scanner blur"),
    .unit = "mm",
    .help = N_("The FWHM of a Gaussian point spread function in the model; 0 for none"),
    .kind = MI_SETTING_NUMBER,
    .high = 1000,
    .fallback = "0",
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_projector = {
    .key = "projector",
    .label = N_("Projector"),
    .help =
        N_("How a line weighs the voxels near it. It is Joseph unless --compat makes it Siddon"),
    .kind = MI_SETTING_CHOICE,
    .choices =
        (const MiChoice[]){
            [MI_PET_SIDDON] = {"siddon", N_("Siddon")},
            [MI_PET_JOSEPH] = {"joseph", N_("Joseph")},
            [MI_PET_ORTHOGONAL] = {"orthogonal", N_("Orthogonal distance")},
            [MI_PET_VOLUME] = {"volume", N_("Volume of intersection")},
            {NULL},
        },
    .section = MI_SECTION_METHOD,
};

const MiSetting mi_pet_rays = {
    .key = "rays",
    .label = N_("Rays a side"),
    .help = N_("Siddon traces this many rays squared across the crystal"),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = 16,
    .fallback = "1",
    .section = MI_SECTION_METHOD,
};

const MiSetting mi_pet_tube = {
    .key = "tube-width",
    .label = N_("Tube width"),
    .unit = "mm",
    .help = N_("The width of a line for several rays, orthogonal distance and volume of "
               "intersection. It is the crystal's, or without a scanner the voxel's"),
    .kind = MI_SETTING_NUMBER,
    .low = 1e-9,
    .high = 1e4,
    .section = MI_SECTION_METHOD,
    .advanced = TRUE,
};

const MiSetting mi_pet_within_slice = {
    .key = "within-slice",
    .label = N_("Within the slice (2.5-D)"),
    .help = N_("Orthogonal distance spreads a line only within the slice that it is in"),
    .kind = MI_SETTING_SWITCH,
    .fallback = "false",
    .section = MI_SECTION_METHOD,
};

const MiSetting mi_pet_subset_scheme = {
    .key = "subset-scheme",
    .label = N_("Subsets chosen"),
    .help = N_("How the lines are dealt into subsets"),
    .kind = MI_SETTING_CHOICE,
    .choices =
        (const MiChoice[]){
            [MI_SUBSETS_BY_VIEW] = {"view", N_("By view")},
            [MI_SUBSETS_INTERLEAVED] = {"interleaved", N_("Interleaved")},
            [MI_SUBSETS_RANDOM] = {"random", N_("At random")},
            [MI_SUBSETS_GOLDEN] = {"golden-angle", N_("By golden angle")},
            {NULL},
        },
    .section = MI_SECTION_METHOD,
    .advanced = TRUE,
};

const MiSetting mi_pet_compat = {
    .key = "compat",
    .label = N_("Imitate"),
    .help = N_("Uses another program's clipping, start value, thresholds, PSF wrap and subsets, to "
               "compare numbers with it"),
    .kind = MI_SETTING_CHOICE,
    .fallback = "none",
    .choices =
        (const MiChoice[]){
            {"none", N_("No other program")},
            {"yrt-pet", N_("YRT-PET")},
            {NULL},
        },
    .section = MI_SECTION_METHOD,
    .advanced = TRUE,
};

const MiSetting mi_pet_precision = {
    .key = "precision",
    .label = N_("Precision"),
    .help = N_("Double computes in plain C on the processor, which is much slower. It serves as a "
               "check on single precision"),
    .kind = MI_SETTING_CHOICE,
    .fallback = "single",
    .choices = (const MiChoice[]){{"single", N_("Single")}, {"double", N_("Double")}, {NULL}},
    .section = MI_SECTION_METHOD,
    .advanced = TRUE,
};

const MiSetting mi_pet_rebin_difference = {
    .key = "rebin-ring-difference",
    .label = N_("Largest ring difference"),
    .help = N_("FBP flattens lines up to this ring difference into slices. More gives less noise, "
               "and more blur along the axis"),
    .kind = MI_SETTING_INTEGER,
    .high = 65535,
    .section = MI_SECTION_METHOD,
};
