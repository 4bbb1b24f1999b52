#include "study/simulate/settings.h"

#include "simulate/designs.h"
#include "simulate/faults.h"
#include "simulate/shapes.h"
#include "study/ct/settings.h"
#include "study/pet/settings.h"

const MiSetting mi_setting_phantom = {
    .key = "phantom",
    .label = N_("Phantom"),
    .help =
        N_("Simulates the data from a built-in phantom or from any image, instead of reading them"),
    .kind = MI_SETTING_FILE,
    .choices = mi_design_choices,
    .section = MI_SECTION_DATA,
};

const MiSetting mi_setting_noiseless = {
    .key = "noiseless",
    .label = N_("No noise"),
    .help = N_("Gives the expected values themselves, instead of random counts"),
    .kind = MI_SETTING_SWITCH,
    .fallback = "false",
    .section = MI_SECTION_DATA,
};

const MiSetting mi_setting_seed = {
    .key = "seed",
    .label = N_("Seed"),
    .help = N_("The same seed gives the same noise"),
    .kind = MI_SETTING_INTEGER,
    .high = G_MAXINT,
    .fallback = "1",
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_setting_counts = {
    .key = "counts",
    .label = N_("Counts"),
    .help = N_("The expected number of coincidences, randoms and scatter included"),
    .kind = MI_SETTING_NUMBER,
    .low = 1,
    .high = 1e15,
    .fallback = "1000000",
    .section = MI_SECTION_DATA,
};

const MiSetting mi_setting_list_mode = {
    .key = "list-mode",
    .label = N_("List mode"),
    .help = N_("Simulates a list of events instead of a histogram"),
    .kind = MI_SETTING_SWITCH,
    .fallback = "false",
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_setting_tof_resolution = {
    .key = "tof-resolution",
    .label = N_("Timing resolution"),
    .unit = "ps",
    .help = N_("Simulates events whose time of flight has this FWHM; 0 for none"),
    .kind = MI_SETTING_NUMBER,
    .high = 1e5,
    .fallback = "0",
    .section = MI_SECTION_DATA,
};

const MiSetting mi_setting_attenuating = {
    .key = "attenuating",
    .label = N_("Attenuation"),
    .help = N_("The body of the phantom absorbs photons, mostly as water does"),
    .kind = MI_SETTING_SWITCH,
    .fallback = "false",
    .section = MI_SECTION_DATA,
};

const MiSetting mi_setting_randoms_fraction = {
    .key = "randoms-fraction",
    .label = N_("Randoms fraction"),
    .help = N_("The share of all counts that are random coincidences"),
    .kind = MI_SETTING_NUMBER,
    .high = 0.99,
    .fallback = "0",
    .section = MI_SECTION_DATA,
};

const MiSetting mi_setting_scatter_fraction = {
    .key = "scatter-fraction",
    .label = N_("Scatter fraction"),
    .help = N_("The share of the other counts that were scattered"),
    .kind = MI_SETTING_NUMBER,
    .high = 0.99,
    .fallback = "0",
    .section = MI_SECTION_DATA,
};

const MiSetting mi_setting_correct_attenuation = {
    .key = "correct-attenuation",
    .label = N_("Correct attenuation"),
    .help = N_("Gives the reconstruction the true attenuation map"),
    .kind = MI_SETTING_SWITCH,
    .fallback = "true",
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_setting_correct_randoms = {
    .key = "correct-randoms",
    .label = N_("Correct randoms"),
    .help = N_("Gives the reconstruction the expected randoms"),
    .kind = MI_SETTING_SWITCH,
    .fallback = "true",
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_setting_correct_scatter = {
    .key = "correct-scatter",
    .label = N_("Correct scatter"),
    .help = N_("Gives the reconstruction the expected scatter"),
    .kind = MI_SETTING_SWITCH,
    .fallback = "true",
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_setting_scanner_detectors = {
    .key = "scanner-detectors",
    .label = N_("Detectors in a ring"),
    .help = N_("Of the simulated scanner, where no --scanner is given: a multiple of 16"),
    .kind = MI_SETTING_INTEGER,
    .low = 32,
    .high = 2048,
    .fallback = "192",
    .section = MI_SECTION_GEOMETRY,
};

const MiSetting mi_setting_scanner_rings = {
    .key = "scanner-rings",
    .label = N_("Rings"),
    .help = N_("The number of rings of that scanner"),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = 256,
    .fallback = "1",
    .section = MI_SECTION_GEOMETRY,
};

const MiSetting mi_setting_scanner_layers = {
    .key = "scanner-layers",
    .label = N_("Layers"),
    .help = N_("Its layers of crystals, which tell the depth of interaction"),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = 4,
    .fallback = "1",
    .section = MI_SECTION_GEOMETRY,
    .advanced = TRUE,
};

const MiSetting mi_setting_scanner_radius = {
    .key = "scanner-radius",
    .label = N_("Ring radius"),
    .unit = "mm",
    .help = N_("The distance from its axis to its crystals"),
    .kind = MI_SETTING_NUMBER,
    .low = 1,
    .high = 1e4,
    .fallback = "165",
    .section = MI_SECTION_GEOMETRY,
    .advanced = TRUE,
};

const MiSetting mi_setting_photons = {
    .key = "photons",
    .label = N_("Photons"),
    .help = N_("The number that reach a pixel in one view, where nothing is in the way"),
    .kind = MI_SETTING_NUMBER,
    .low = 1,
    .high = 1e15,
    .fallback = "100000",
    .section = MI_SECTION_DATA,
};

const MiSetting mi_setting_axis_error = {
    .key = "axis-error",
    .label = N_("Axis error"),
    .unit = "pixels",
    .help = N_("The true rotation axis lies this far from the one that the geometry states"),
    .kind = MI_SETTING_NUMBER,
    .low = -1e4,
    .high = 1e4,
    .fallback = "0",
    .section = MI_SECTION_DATA,
};

const MiSetting mi_setting_dead_pixels = {
    .key = "dead-pixels",
    .label = N_("Dead pixels"),
    .help = N_("So many pixels, chosen by the seed, read a line integral of 0 in every view"),
    .kind = MI_SETTING_INTEGER,
    .high = G_MAXINT,
    .fallback = "0",
    .section = MI_SECTION_DATA,
};

static void list_pet(GPtrArray *list, const MiSettings *chosen) {
  MI_SETTING_LIST_ADD(list, &mi_setting_counts, &mi_setting_noiseless, &mi_setting_tof_resolution,
                      &mi_setting_attenuating, &mi_setting_randoms_fraction,
                      &mi_setting_scatter_fraction, &mi_setting_list_mode, &mi_setting_faults);
  if (!chosen || !mi_settings_text(chosen, &mi_pet_scanner))
    MI_SETTING_LIST_ADD(list, &mi_setting_scanner_detectors, &mi_setting_scanner_rings,
                        &mi_setting_scanner_layers, &mi_setting_scanner_radius);
  if (!chosen || mi_settings_switch(chosen, &mi_setting_attenuating))
    MI_SETTING_LIST_ADD(list, &mi_setting_correct_attenuation);
  if (!chosen || mi_settings_number(chosen, &mi_setting_randoms_fraction) > 0)
    MI_SETTING_LIST_ADD(list, &mi_setting_correct_randoms);
  if (!chosen || mi_settings_number(chosen, &mi_setting_scatter_fraction) > 0)
    MI_SETTING_LIST_ADD(list, &mi_setting_correct_scatter);
}

void mi_simulation_list_settings(GPtrArray *list, const MiModality *modality, const MiScan *scan) {
  const MiSettings *chosen = scan ? scan->settings : NULL;
  if (!chosen || scan->missing || mi_study_is_simulated(chosen))
    MI_SETTING_LIST_ADD(list, &mi_setting_phantom);
  if (chosen && !mi_study_is_simulated(chosen))
    return;
  if (modality == &mi_modality_pet)
    list_pet(list, chosen);
  else
    MI_SETTING_LIST_ADD(list, &mi_setting_photons, &mi_setting_noiseless, &mi_setting_axis_error,
                        &mi_setting_dead_pixels);
  if (chosen && modality == &mi_modality_ct && !mi_settings_text(chosen, &mi_ct_setting_geometry))
    MI_SETTING_LIST_ADD(list, &mi_ct_setting_views);
  MI_SETTING_LIST_ADD(list, &mi_setting_shapes, &mi_setting_seed);
  if (chosen)
    g_ptr_array_remove(list, (gpointer)&mi_setting_data);
}
