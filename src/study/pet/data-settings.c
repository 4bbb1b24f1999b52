// The sinogram that is formed from the data, and their time frames.
#include "study/pet/scan.h"
#include "study/pet/settings.h"

const MiSetting mi_pet_span = {
    .key = "span",
    .label = N_("Span"),
    .help = N_("Forms a sinogram with this many ring differences in each segment; 1 keeps every "
               "ring pair apart"),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = 65535,
    .section = MI_SECTION_DATA,
};

const MiSetting mi_pet_max_ring_difference = {
    .key = "max-ring-difference",
    .label = N_("Maximum ring difference"),
    .help = N_("The sinogram leaves out lines whose rings are further apart"),
    .kind = MI_SETTING_INTEGER,
    .high = 65535,
    .section = MI_SECTION_DATA,
};

const MiSetting mi_pet_mash = {
    .key = "mash",
    .label = N_("Mashing"),
    .help = N_("The sinogram adds up this many neighbouring views"),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = 65535,
    .section = MI_SECTION_DATA,
};

const MiSetting mi_pet_radial_bins = {
    .key = "radial-bins",
    .label = N_("Radial bins"),
    .help = N_("The sinogram keeps this many bins about the axis"),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = 65535,
    .section = MI_SECTION_DATA,
};

const MiSetting mi_pet_arc_correct = {
    .key = "arc-correct",
    .label = N_("Arc correction"),
    .help = N_("Sinograms are written with evenly spaced radial bins. A reconstruction knows the "
               "crystals' places and needs none"),
    .kind = MI_SETTING_SWITCH,
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_pet_bins_are_means = {
    .key = "bins-are-means",
    .label = N_("Bins are means"),
    .help = N_("The sinogram file holds the mean of each bin's lines, not their sum. It is judged "
               "from the planes' totals"),
    .kind = MI_SETTING_SWITCH,
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_pet_frames = {
    .key = "frames",
    .label = N_("Time frames"),
    .help = N_("The lengths of the frames in seconds, as in 4x15,3x60,300. Each gives an image"),
    .kind = MI_SETTING_TEXT,
    .section = MI_SECTION_DATA,
};

const MiSetting mi_pet_frame_length = {
    .key = "frame-length",
    .label = N_("Frame length"),
    .unit = "s",
    .help = N_("Cuts the whole scan into frames of this length"),
    .kind = MI_SETTING_NUMBER,
    .low = 1e-3,
    .high = 1e7,
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_pet_quantity_setting = {
    .key = "quantity",
    .label = N_("Quantity to save"),
    .help = N_("What is written when the data are converted: the prompts, a correction, or the "
               "corrected data"),
    .kind = MI_SETTING_CHOICE,
    .fallback = "prompts",
    .choices =
        (const MiChoice[]){
            [MI_PET_PROMPTS] = {"prompts", N_("Prompts")},
            [MI_PET_RANDOMS] = {"randoms", N_("Randoms")},
            [MI_PET_SCATTER] = {"scatter", N_("Scatter")},
            [MI_PET_NORMALISATION] = {"normalisation", N_("Normalisation")},
            [MI_PET_ATTENUATION] = {"attenuation", N_("Attenuation")},
            [MI_PET_CORRECTED] = {"corrected", N_("Corrected data")},
            {NULL},
        },
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};
