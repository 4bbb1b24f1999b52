// The scale of the image, and whether corrections go into the model or to the data.
#include "pet/corrections/decay.h"
#include "study/pet/settings.h"

const MiSetting mi_pet_isotope = {
    .key = "isotope",
    .label = N_("Isotope"),
    .help = N_(
        "Corrects for this isotope's decay. It comes from the data's header where that names one"),
    .kind = MI_SETTING_CHOICE,
    .choices = mi_isotopes,
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_half_life = {
    .key = "half-life",
    .label = N_("Half-life"),
    .unit = "s",
    .help = N_("Corrects for the decay of an isotope that is not listed"),
    .kind = MI_SETTING_NUMBER,
    .low = 1e-3,
    .high = 1e18,
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_decay_delay = {
    .key = "decay-delay",
    .label = N_("Time since injection"),
    .unit = "s",
    .help = N_("The decay is corrected to this long before the start of the scan"),
    .kind = MI_SETTING_NUMBER,
    .low = -1e9,
    .high = 1e9,
    .fallback = "0",
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_duration = {
    .key = "duration",
    .label = N_("Duration"),
    .unit = "s",
    .help = N_("The length of the scan, for the decay correction of data that do not state it"),
    .kind = MI_SETTING_NUMBER,
    .high = 1e9,
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_pet_global_factor = {
    .key = "global-factor",
    .label = N_("Global factor"),
    .help = N_("Multiplies the image, for dead time, branching ratio or calibration"),
    .kind = MI_SETTING_NUMBER,
    .low = 1e-12,
    .high = 1e12,
    .fallback = "1",
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_calibrated_unit = {
    .key = "calibrated-unit",
    .label = N_("Unit after the factor"),
    .help = N_("The unit that the global factor calibrates the image to, such as Bq/ml. Without it "
               "the unit is arbitrary"),
    .kind = MI_SETTING_TEXT,
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_pet_precorrect = {
    .key = "precorrect",
    .label = N_("Correct the data first"),
    .help = N_("Applies the corrections to the data instead of in the model. The image is noisier, "
               "and biased where counts are few"),
    .kind = MI_SETTING_SWITCH,
    .fallback = "false",
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_precorrect_randoms = {
    .key = "precorrect-randoms",
    .label = N_("Subtract randoms first"),
    .help = N_("Subtracts the randoms from the data instead of modelling them"),
    .kind = MI_SETTING_SWITCH,
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_precorrect_scatter = {
    .key = "precorrect-scatter",
    .label = N_("Subtract scatter first"),
    .help = N_("Subtracts the scatter from the data instead of modelling it"),
    .kind = MI_SETTING_SWITCH,
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_precorrect_normalisation = {
    .key = "precorrect-normalisation",
    .label = N_("Normalise first"),
    .help = N_("Divides the data by the efficiencies instead of modelling them"),
    .kind = MI_SETTING_SWITCH,
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_precorrect_attenuation = {
    .key = "precorrect-attenuation",
    .label = N_("Undo attenuation first"),
    .help = N_("Divides the data by the attenuation instead of modelling it"),
    .kind = MI_SETTING_SWITCH,
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};

const MiSetting mi_pet_fill_gaps = {
    .key = "fill-gaps",
    .label = N_("Fill the gaps"),
    .help = N_("Corrects the data first, and interpolates the sinogram bins that no working "
               "detector pair measures"),
    .kind = MI_SETTING_SWITCH,
    .fallback = "false",
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};
