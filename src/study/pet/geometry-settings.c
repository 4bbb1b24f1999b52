// Where the lines of a PET study lie, and their time of flight.
#include "io/pet/scanner-file.h"
#include "study/pet/settings.h"

const MiSetting mi_pet_lors = {
    .key = "lors",
    .label = N_("Lines"),
    .help =
        N_("Any lines, as an N × 6 array of starts and ends in mm. Without data each counts once"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_pet_scanner = {
    .key = "scanner",
    .label = N_("Scanner"),
    .help = N_("The scanner, from a JSON file or a preset. Not needed where the data name one"),
    .kind = MI_SETTING_FILE,
    .choices = mi_scanner_presets,
    .section = MI_SECTION_GEOMETRY,
};

const MiSetting mi_pet_lut = {
    .key = "lut",
    .label = N_("Detector table"),
    .help = N_("Detector positions (.lut) that replace the scanner's own"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_GEOMETRY,
    .advanced = TRUE,
};

const MiSetting mi_pet_mask = {
    .key = "detector-mask",
    .label = N_("Detector mask"),
    .help = N_("One byte for each detector, 0 where it is off. It replaces the scanner's own mask"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_GEOMETRY,
    .advanced = TRUE,
};

const MiSetting mi_pet_masked_detectors = {
    .key = "masked-detectors",
    .label = N_("Detectors left out"),
    .help = N_("Further detectors to switch off, as ids and ranges such as 5,17,100-131"),
    .kind = MI_SETTING_TEXT,
    .section = MI_SECTION_GEOMETRY,
    .advanced = TRUE,
};

const MiSetting mi_pet_cylinder_radius = {
    .key = "cylinder-radius",
    .label = N_("Cylinder radius"),
    .unit = "mm",
    .help = N_("The radius of the detector that saw events with free coordinates, for their "
               "sensitivity image"),
    .kind = MI_SETTING_NUMBER,
    .low = 1e-6,
    .high = 1e6,
    .section = MI_SECTION_GEOMETRY,
};

const MiSetting mi_pet_cylinder_length = {
    .key = "cylinder-length",
    .label = N_("Cylinder length"),
    .unit = "mm",
    .help = N_("The length of that detector, centred on z = 0"),
    .kind = MI_SETTING_NUMBER,
    .low = 1e-6,
    .high = 1e6,
    .section = MI_SECTION_GEOMETRY,
};

const MiSetting mi_pet_tof_fwhm = {
    .key = "tof-fwhm",
    .label = N_("TOF resolution"),
    .unit = "ps",
    .help = N_("The FWHM of the coincidence timing. It turns time of flight on, and 0 turns it "
               "off. A scanner may state its own"),
    .kind = MI_SETTING_NUMBER,
    .high = 1e6,
    .section = MI_SECTION_DATA,
};

const MiSetting mi_pet_tof_sigmas = {
    .key = "tof-sigmas",
    .label = N_("TOF cut-off"),
    .unit = "σ",
    .help = N_("Where the TOF kernel ends, in standard deviations; 0 for nowhere. It is 3 unless "
               "--compat makes it 5"),
    .kind = MI_SETTING_NUMBER,
    .high = 100,
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_pet_tof_flip = {
    .key = "tof-flip",
    .label = N_("Flip the TOF sign"),
    .help = N_("Positive times and high bins lie towards the first detector, not the second"),
    .kind = MI_SETTING_SWITCH,
    .fallback = "false",
    .section = MI_SECTION_DATA,
};

const MiSetting mi_pet_tof_bins = {
    .key = "tof-bins",
    .label = N_("TOF bins"),
    .help = N_("The number of TOF bins, counted from the start of a line to its end"),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = 4096,
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_pet_tof_bin_width = {
    .key = "tof-bin-width",
    .label = N_("TOF bin width"),
    .unit = "ps",
    .help = N_("The width of one TOF bin"),
    .kind = MI_SETTING_NUMBER,
    .low = 1e-3,
    .high = 1e6,
    .section = MI_SECTION_DATA,
};

const MiSetting mi_pet_tof_bin_index = {
    .key = "tof-bin-index",
    .label = N_("TOF bin of each line"),
    .help = N_("An array with the TOF bin of each line, which makes the lines list-mode events"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_pet_tof_line_fwhm = {
    .key = "tof-line-fwhm",
    .label = N_("TOF resolution of each line"),
    .help = N_("An array with the FWHM of each line in ps, instead of one for all"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_pet_tof_offsets = {
    .key = "tof-offsets",
    .label = N_("TOF offset of each line"),
    .help = N_("An array with a shift for each line in ps, positive towards its end"),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_pet_tof_window = {
    .key = "tof-window",
    .label = N_("Coincidence window"),
    .unit = "ps",
    .help = N_("The whole range of TOF values, over which the randoms and scatter of a line are "
               "spread evenly"),
    .kind = MI_SETTING_NUMBER,
    .low = 1e-3,
    .high = 1e9,
    .section = MI_SECTION_CORRECTIONS,
    .advanced = TRUE,
};
