// How randoms, scatter, normalisation and attenuation are estimated.
#include "pet/corrections/source.h"
#include "study/pet/settings.h"

const MiSetting mi_pet_randoms_method = {
    .key = "randoms-method",
    .label = N_("Randoms estimate"),
    .help = N_("How the noise of the randoms is lowered. Delayeds get fan sums, and a file is "
               "taken as it is"),
    .kind = MI_SETTING_CHOICE,
    .choices =
        (const MiChoice[]){
            [MI_RANDOMS_RAW] = {"raw", N_("As counted")},
            [MI_RANDOMS_FAN_SUM] = {"fan-sum", N_("Fan sums")},
            [MI_RANDOMS_SMOOTHED] = {"smoothed", N_("Smoothed")},
            [MI_RANDOMS_FAN_SUM_SMOOTHED] = {"fan-sum-smoothed", N_("Fan sums, smoothed")},
            {NULL},
        },
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_randoms_smoothing = {
    .key = "randoms-smoothing",
    .label = N_("Smoothing of the randoms"),
    .unit = "bins",
    .help = N_("The side of the square of sinogram bins over which the randoms are averaged"),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = 999,
    .fallback = "7",
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_labelled_scatter = {
    .key = "labelled-scatter",
    .label = N_("Scatter from labels"),
    .help = N_("Estimates the scatter from the events that the simulation labels as scattered"),
    .kind = MI_SETTING_SWITCH,
    .fallback = "true",
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_pet_scatter_smoothing = {
    .key = "scatter-smoothing",
    .label = N_("Smoothing of the scatter"),
    .unit = "bins",
    .help = N_("The side of the square of sinogram bins over which the scatter is averaged. It is "
               "7 for labelled events and 1, which is none, for a file"),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = 999,
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_scatter_normalised = {
    .key = "scatter-normalised",
    .label = N_("Scatter is normalised"),
    .help = N_("The scatter file holds what ideal detectors would count, as a scatter simulation "
               "gives it"),
    .kind = MI_SETTING_SWITCH,
    .fallback = "false",
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_tail_fit = {
    .key = "tail-fit",
    .label = N_("Fit the scatter to the tails"),
    .help = N_("Scales the scatter to the prompts less the randoms on lines that miss the object"),
    .kind = MI_SETTING_SWITCH,
    .fallback = "false",
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_pet_tail_radius = {
    .key = "tail-radius",
    .label = N_("Tails begin at"),
    .unit = "mm",
    .help = N_("Lines further than this from the axis miss the object. Without it the attenuation "
               "map tells"),
    .kind = MI_SETTING_NUMBER,
    .high = 1e6,
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_pet_normalisation_scan = {
    .key = "normalisation-scan",
    .label = N_("Normalisation scan"),
    .help = N_(
        "A long scan of a uniform source, from which the efficiencies of the lines are computed"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_normalisation_source = {
    .key = "normalisation-source",
    .label = N_("Its source"),
    .help = N_("What was in the normalisation scan. A cylinder's size and place are found from the "
               "counts"),
    .kind = MI_SETTING_CHOICE,
    .fallback = "water",
    .choices =
        (const MiChoice[]){
            [MI_SOURCE_WATER] = {"water", N_("Cylinder of water")},
            [MI_SOURCE_AIR] = {"air", N_("Cylinder, no attenuation")},
            [MI_SOURCE_FLAT] = {"flat", N_("The same on every line")},
            {NULL},
        },
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_pet_attenuation_shift = {
    .key = "attenuation-shift",
    .label = N_("Shift of the map"),
    .unit = "mm",
    .help = N_("Moves the attenuation map along x, y and z, to match it to the emission image"),
    .kind = MI_SETTING_NUMBER,
    .count = 3,
    .low = -1e6,
    .high = 1e6,
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_pet_ct_kvp = {
    .key = "ct-kvp",
    .label = N_("Tube voltage"),
    .unit = "kV",
    .help = N_("The CT's tube voltage, which decides how bone is converted to 511 keV"),
    .kind = MI_SETTING_NUMBER,
    .low = 60,
    .high = 160,
    .fallback = "120",
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_pet_ct_water = {
    .key = "ct-water",
    .label = N_("μ of water"),
    .unit = "1/cm",
    .help = N_("What 0 HU becomes at 511 keV. OMEGA takes 0.093"),
    .kind = MI_SETTING_NUMBER,
    .low = 0.05,
    .high = 0.12,
    .fallback = "0.096",
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_transmission = {
    .key = "transmission",
    .label = N_("Transmission scan"),
    .help = N_("A scan of the object with an outside source. With the blank scan it gives the "
               "attenuation map"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_blank = {
    .key = "blank",
    .label = N_("Blank scan"),
    .help = N_("The scan of the same source without the object"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_pet_transmission_energy = {
    .key = "transmission-energy",
    .label = N_("Transmission source"),
    .help = N_("The energy of the source's photons in keV. A map at 122 keV is scaled to 511 keV"),
    .kind = MI_SETTING_CHOICE,
    .fallback = "511",
    .choices =
        (const MiChoice[]){
            {"511", N_("511 keV (⁶⁸Ge)")},
            {"122", N_("122 keV (⁵⁷Co)")},
            {NULL},
        },
    .section = MI_SECTION_CORRECTIONS,
};
