// The settings that PET and CT share.
#include "study/study.h"

#define MAX_LENGTH 1e7

const MiSetting mi_setting_data = {
    .key = "data",
    .label = N_("Data"),
    .help = N_("What was measured: a PET histogram or event list, or CT projections"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_DATA,
};

static const MiChoice *modality_choice(guint index) {
  const MiModality *modality = mi_modality_at(index);
  return modality ? &modality->choice : NULL;
}

const MiSetting mi_setting_modality = {
    .key = "modality",
    .label = N_("Modality"),
    .help = N_("Needed only where the files do not tell"),
    .kind = MI_SETTING_CHOICE,
    .choice_at = modality_choice,
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_setting_size = {
    .key = "size",
    .label = N_("Voxels"),
    .help = N_("The number of voxels along x, y and z"),
    .kind = MI_SETTING_INTEGER,
    .count = 3,
    .low = 1,
    .high = MI_GRID_MAX_SIZE,
    .section = MI_SECTION_IMAGE,
};

const MiSetting mi_setting_voxel = {
    .key = "voxel",
    .label = N_("Voxel size"),
    .unit = "mm",
    .help = N_("The size of a voxel along x, y and z"),
    .kind = MI_SETTING_NUMBER,
    .count = 3,
    .low = 1e-9,
    .high = MAX_LENGTH,
    .section = MI_SECTION_IMAGE,
};

const MiSetting mi_setting_centre = {
    .key = "centre",
    .label = N_("Centre"),
    .unit = "mm",
    .help = N_("Where the middle of the image lies in the scanner"),
    .kind = MI_SETTING_NUMBER,
    .count = 3,
    .low = -MAX_LENGTH,
    .high = MAX_LENGTH,
    .section = MI_SECTION_IMAGE,
    .advanced = TRUE,
};

const MiSetting mi_setting_grid = {
    .key = "grid",
    .label = N_("Grid from a file"),
    .help = N_("Takes the grid from an image-parameter JSON or from any image"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_IMAGE,
    .advanced = TRUE,
};

const MiSetting mi_setting_post_filter = {
    .key = "post-filter",
    .label = N_("Smoothing"),
    .unit = "mm",
    .help = N_("The FWHM of a Gaussian applied to the finished image; 0 leaves it as it is"),
    .kind = MI_SETTING_NUMBER,
    .high = 1000,
    .fallback = "0",
    .section = MI_SECTION_IMAGE,
};

const MiSetting mi_setting_initial = {
    .key = "initial",
    .label = N_("Start image"),
    .help = N_("An image to iterate on from, such as the result of an earlier run"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_METHOD,
    .advanced = TRUE,
};
