// The table of algorithms, and the settings that choose among them.
#include "solvers/method.h"

extern const MiAlgorithm mi_osem, mi_mlem, mi_pet_fbp, mi_ct_fbp, mi_fdk;

// In the order of the menu. The first of each kind of noise is its default.
static const MiAlgorithm *const algorithms[] = {
    &mi_osem, &mi_mlem, &mi_pet_fbp, &mi_ct_fbp, &mi_fdk,
};

static const MiAlgorithm *algorithm_at(MiNoise noise, guint index) {
  for (guint i = 0; i < G_N_ELEMENTS(algorithms); i++)
    if (algorithms[i]->noise == noise && index-- == 0)
      return algorithms[i];
  return NULL;
}

// An algorithm starts with its choice.
static const MiChoice *poisson_choice(guint index) {
  return (const MiChoice *)algorithm_at(MI_NOISE_POISSON, index);
}

static const MiChoice *gaussian_choice(guint index) {
  return (const MiChoice *)algorithm_at(MI_NOISE_GAUSSIAN, index);
}

#define ALGORITHM_SETTING(default_name, choices) \
  { \
    .key = "algorithm", .label = N_("Algorithm"), \
    .help = N_("How the image is computed from the data."), .kind = MI_SETTING_CHOICE, \
    .fallback = (default_name), .choice_at = (choices), .section = MI_SECTION_METHOD, \
  }

const MiSetting *mi_setting_algorithm(MiNoise noise) {
  static const MiSetting settings[] = {
      [MI_NOISE_POISSON] = ALGORITHM_SETTING("osem", poisson_choice),
      [MI_NOISE_GAUSSIAN] = ALGORITHM_SETTING("fbp", gaussian_choice),
  };
  return &settings[noise];
}

const MiSetting mi_setting_iterations = {
    .key = "iterations",
    .label = N_("Iterations"),
    .help = N_("Passes through all the data. More give a sharper but noisier image."),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = 100000,
    .section = MI_SECTION_METHOD,
};

const MiSetting mi_setting_subsets = {
    .key = "subsets",
    .label = N_("Subsets"),
    .help = N_("The data are split into this many parts, and the image is updated after each."),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = 4096,
    .section = MI_SECTION_METHOD,
};

const MiSetting mi_setting_anatomy = {
    .key = "anatomy",
    .label = N_("Anatomical image"),
    .help = N_("A CT or MR image of the same object, whose edges the prior keeps sharp."),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_METHOD,
};

const MiAlgorithm *mi_algorithm_chosen(const MiSettings *settings, MiNoise noise) {
  int index = mi_settings_choice(settings, mi_setting_algorithm(noise));
  return algorithm_at(noise, MAX(index, 0));
}

static void list_settings_of(GPtrArray *list, const MiAlgorithm *algorithm) {
  if (!algorithm->analytic)
    MI_SETTING_LIST_ADD(list, &mi_setting_iterations);
  if (algorithm->uses_subsets)
    MI_SETTING_LIST_ADD(list, &mi_setting_subsets);
  if (algorithm->klass->settings)
    mi_setting_list_add(list, algorithm->klass->settings);
}

void mi_solver_list_settings(GPtrArray *list, MiNoise noise, const MiSettings *chosen) {
  MI_SETTING_LIST_ADD(list, mi_setting_algorithm(noise));
  if (chosen) {
    list_settings_of(list, mi_algorithm_chosen(chosen, noise));
    return;
  }
  for (guint i = 0; algorithm_at(noise, i); i++)
    list_settings_of(list, algorithm_at(noise, i));
}

guint64 mi_solver_memory(const MiSettings *settings, MiNoise noise, gsize n_unknowns,
                         gsize n_values, guint n_subsets) {
  const MiFootprint *held = &mi_algorithm_chosen(settings, noise)->klass->footprint;
  guint64 images = held->images + (guint64)held->images_per_subset * n_subsets;
  guint64 values = held->data * n_values + held->subset_data * (n_values / MAX(n_subsets, 1));
  return (images * n_unknowns + values) * sizeof(float);
}
