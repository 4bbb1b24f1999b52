// The table of algorithms, and the settings that choose among them.
#include "solvers/method.h"

extern const MiAlgorithm mi_osem, mi_mlem, mi_bsrem, mi_pet_fbp, mi_osl, mi_mbsrem, mi_rosem_map,
    mi_pkma, mi_ramla, mi_mramla, mi_rosem, mi_drama, mi_rbi, mi_cosem, mi_ecosem, mi_acosem,
    mi_ct_fbp, mi_fdk, mi_cgls, mi_lsqr, mi_sirt, mi_os_sart, mi_pdhg;

// In the order of the menu. The first of each kind of noise is its default.
static const MiAlgorithm *const algorithms[] = {
    &mi_osem,      &mi_mlem,  &mi_bsrem,  &mi_pet_fbp, &mi_osl,    &mi_mbsrem,
    &mi_rosem_map, &mi_pkma,  &mi_ramla,  &mi_mramla,  &mi_rosem,  &mi_drama,
    &mi_rbi,       &mi_cosem, &mi_ecosem, &mi_acosem,  &mi_ct_fbp, &mi_fdk,
    &mi_cgls,      &mi_lsqr,  &mi_sirt,   &mi_os_sart, &mi_pdhg,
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

const MiAlgorithm *mi_algorithm_chosen(const MiSettings *settings, MiNoise noise) {
  int index = mi_settings_choice(settings, mi_setting_algorithm(noise));
  return algorithm_at(noise, MAX(index, 0));
}

// The prior that is named, whatever beta is.
static const MiPrior *named_prior(const MiSettings *settings, const MiAlgorithm *algorithm) {
  if (algorithm->prior_use == MI_PRIOR_NEVER)
    return NULL;
  const MiPrior *prior = mi_prior_named(settings, algorithm->noise, algorithm->prior_use);
  return prior && prior->dual && algorithm->klass->primal_dual ? prior->dual : prior;
}

const MiPrior *mi_prior_chosen(const MiSettings *settings, MiNoise noise) {
  const MiPrior *prior = named_prior(settings, mi_algorithm_chosen(settings, noise));
  return prior && mi_prior_tuning(prior, settings, noise).strength > 0 ? prior : NULL;
}

static void list_settings_of(GPtrArray *list, const MiAlgorithm *algorithm, const MiPrior *prior) {
  if (!algorithm->analytic)
    MI_SETTING_LIST_ADD(list, &mi_setting_iterations);
  if (algorithm->uses_subsets)
    MI_SETTING_LIST_ADD(list, &mi_setting_subsets);
  if (algorithm->prior_use != MI_PRIOR_NEVER)
    MI_SETTING_LIST_ADD(list, mi_setting_prior(algorithm->noise, algorithm->prior_use));
  if (prior)
    mi_prior_list_settings(list, prior, algorithm->noise);
  mi_setting_list_add(list, algorithm->klass->settings);
}

void mi_solver_list_settings(GPtrArray *list, MiNoise noise, const MiSettings *chosen) {
  MI_SETTING_LIST_ADD(list, mi_setting_algorithm(noise));
  if (chosen) {
    const MiAlgorithm *algorithm = mi_algorithm_chosen(chosen, noise);
    list_settings_of(list, algorithm, named_prior(chosen, algorithm));
    return;
  }
  for (guint i = 0; algorithm_at(noise, i); i++)
    list_settings_of(list, algorithm_at(noise, i), NULL);
  for (guint i = 0; mi_prior_at(noise, i); i++)
    mi_prior_list_settings(list, mi_prior_at(noise, i), noise);
}

guint64 mi_solver_memory(const MiSettings *settings, MiNoise noise, gsize n_unknowns,
                         gsize n_values, guint n_subsets) {
  const MiFootprint *held = &mi_algorithm_chosen(settings, noise)->klass->footprint;
  guint64 images = held->images + (guint64)held->images_per_subset * n_subsets;
  const MiPrior *prior = mi_prior_chosen(settings, noise);
  if (prior)
    images += mi_penalty_images(prior);
  guint64 values = held->data * n_values + held->subset_data * (n_values / MAX(n_subsets, 1));
  return (images * n_unknowns + values) * sizeof(float);
}
