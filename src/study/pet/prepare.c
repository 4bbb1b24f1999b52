// From a PET scan to the problem that a solver is given.
#include "study/pet/settings.h"
#include "study/pet/work.h"

#include <float.h>

#define YRT_PET_START 0.125F
// Voxels seen less than this share of the best one would only collect noise.
#define LEAST_RELATIVE_SENSITIVITY 1e-4F

static gboolean check_not_negative(const float *values, gsize count, gsize per_line,
                                   const char *path, GError **error) {
  for (gsize i = 0; values && i < count; i++)
    if (values[i] < 0)
      return mi_fail(error, MI_ERROR_FORMAT, _("“%s” holds the negative count %g for line %zu."),
                     path, values[i], i / per_line);
  return TRUE;
}

// Projections and FBP take any values; the Poisson model takes only counts.
static gboolean check_counts(const MiPetScan *scan, GError **error) {
  const char *path = mi_settings_path(scan->parent.settings, &mi_setting_data);
  const MiArray *array = scan->tof_histogram ? scan->tof_histogram : scan->line_values;
  gboolean valid =
      scan->sinogram ? mi_sinogram_check_values(scan->sinogram, FALSE, path, error)
      : array        ? check_not_negative(array->values, array->count,
                                   array->rank > 1 ? array->shape[array->rank - 1] : 1, path, error)
      : scan->histogram
          ? mi_histogram_check_values(scan->histogram, FALSE, path, NULL, error)
          : check_not_negative(scan->events->weights, scan->events->count, 1, path, error);
  if (valid && scan->counts <= 0)
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s” holds no counts: every value is 0."), path);
  return valid;
}

static void clear_kept(gpointer data) {
  MiSubset *subset = data;
  mi_operator_unref(subset->op);
  mi_buffer_unref(subset->sensitivity);
}

GArray *mi_pet_kept_new(void) {
  GArray *kept = g_array_new(FALSE, FALSE, sizeof(MiSubset));
  g_array_set_clear_func(kept, clear_kept);
  return kept;
}

// Frames differ in their events, but not in their bins or in what the scanner sees.
static gboolean recall(MiProblem *problem, const MiPetScan *scan) {
  const MiSubset *kept = scan->kept && scan->kept->len ? (MiSubset *)scan->kept->data : NULL;
  if (!kept || kept->sensitivity->compute != problem->compute)
    return FALSE;
  for (guint i = 0; i < problem->n_subsets; i++) {
    problem->subsets[i].op = kept[i].op ? mi_operator_ref(kept[i].op) : NULL;
    problem->subsets[i].sensitivity = mi_buffer_ref(kept[i].sensitivity);
  }
  return TRUE;
}

static void keep(const MiProblem *problem, const MiPetScan *scan) {
  g_array_set_size(scan->kept, 0);
  for (guint i = 0; i < problem->n_subsets; i++) {
    const MiSubset *subset = &problem->subsets[i];
    MiSubset kept = {.op = scan->map ? mi_operator_ref(subset->op) : NULL,
                     .sensitivity = mi_buffer_ref(subset->sensitivity)};
    g_array_append_val(scan->kept, kept);
  }
}

// Data that cover all their lines give their own sensitivity, Gᵀ m.
static void fill_subset(MiSubset *subset, const MiPetPart *part, MiOperator *blur,
                        MiCompute *compute) {
  const MiPetScan *scan = part->scan;
  const MiGrid *grid = &scan->parent.grid;
  mi_pet_part_precorrect(part, subset, compute);
  if (subset->op)
    return;
  g_autoptr(MiOperator) projector = mi_pet_part_projector(part, compute, grid, &scan->model);
  g_autoptr(MiBuffer) factors = mi_pet_part_model_factors(part, compute);
  subset->op = mi_pet_compose(factors, projector, blur);
  if (subset->sensitivity || mi_pet_scan_is_list_mode(scan) || scan->sensitivity)
    return;
  if (!factors)
    factors = mi_vector_new_filled(compute, mi_pet_part_values(part), 1);
  subset->sensitivity = mi_vector_new(compute, mi_grid_count(grid));
  mi_operator_adjoint(projector, subset->sensitivity, factors);
  mi_pet_finish_sensitivity(scan, subset->sensitivity);
}

// What was kept stays as it is, so the sensitivities are scaled into new vectors.
static void apply_scale(MiProblem *problem, double scale) {
  g_autoptr(MiBuffer) unscaled = NULL;
  for (MiSubset *subset = problem->subsets; subset < problem->subsets + problem->n_subsets;
       subset++) {
    g_autoptr(MiOperator) op = subset->op;
    g_autoptr(MiBuffer) factors = mi_vector_new_filled(problem->compute, op->range_length, scale);
    subset->op = mi_operator_weighted(op, factors);
    gboolean shared = subset->sensitivity == unscaled;
    mi_buffer_unref(unscaled);
    unscaled = subset->sensitivity;
    subset->sensitivity = shared ? mi_buffer_ref(subset[-1].sensitivity)
                                 : mi_vector_new(problem->compute, op->domain_length);
    mi_vector_scale(subset->sensitivity, scale, unscaled);
  }
}

static gboolean give_each_its_sensitivity(MiProblem *problem, const MiPetScan *scan,
                                          const MiTask *task, GError **error) {
  guint count = problem->n_subsets;
  g_autoptr(GPtrArray) parts = mi_pet_deal_bins(scan, count, error);
  for (guint i = 0; parts && i < count; i++) {
    problem->subsets[i].sensitivity =
        mi_pet_sum_bins(parts->pdata[i], &scan->parent.grid, problem->compute, task,
                        (double)i / count, (i + 1.0) / count);
    mi_pet_finish_sensitivity(scan, problem->subsets[i].sensitivity);
  }
  return parts != NULL;
}

static gboolean share_one_sensitivity(MiProblem *problem, const MiPetScan *scan, const MiTask *task,
                                      GError **error) {
  g_autoptr(MiBuffer) shared = scan->sensitivity
                                   ? mi_vector_new_from(problem->compute, scan->sensitivity->values,
                                                        mi_grid_count(&scan->parent.grid))
                                   : mi_pet_list_sensitivity(scan, problem->compute, task, error);
  if (!shared)
    return FALSE;
  if (!scan->sensitivity)
    mi_pet_finish_sensitivity(scan, shared);
  else if (!mi_pet_scan_is_listed(scan) && problem->n_subsets > 1)
    mi_task_note(task, _("Each subset gets an equal share of the sensitivity image, which is only "
                         "nearly right for a histogram."));
  mi_vector_scale(shared, 1.0 / problem->n_subsets, shared);
  for (guint i = 0; i < problem->n_subsets; i++)
    problem->subsets[i].sensitivity = mi_buffer_ref(shared);
  return TRUE;
}

static gboolean limit_to_seen_voxels(MiProblem *problem, const MiPetScan *scan, GError **error) {
  g_autoptr(MiBuffer) total = mi_vector_dup(problem->subsets[0].sensitivity);
  for (guint i = 1; i < problem->n_subsets; i++)
    mi_vector_combine(total, 1, total, 1, problem->subsets[i].sensitivity);
  float least = 0, greatest = 0;
  mi_vector_range(total, &least, &greatest);
  if (mi_compute_ok(problem->compute) && !(greatest > 0))
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("The sensitivity is 0 in every voxel: no usable line crosses the grid. Check "
                     "the grid's size and centre, the mask and the normalisation."));
  if (scan->compat) {
    problem->least_sensitivity = FLT_EPSILON;
    problem->initial =
        mi_vector_new_filled(problem->compute, mi_vector_length(total), YRT_PET_START);
    mi_vector_gate(problem->initial, problem->initial, total, 0);
    return TRUE;
  }
  float threshold = LEAST_RELATIVE_SENSITIVITY * greatest;
  for (guint i = 0; i < problem->n_subsets; i++)
    mi_vector_gate(problem->subsets[i].sensitivity, problem->subsets[i].sensitivity, total,
                   threshold);
  problem->least_sensitivity = 0.01F * threshold / (float)problem->n_subsets;
  return TRUE;
}

static gboolean fill_subsets(MiProblem *problem, const MiPetScan *scan, const MiTask *task,
                             GError **error) {
  guint count = problem->n_subsets;
  g_autoptr(GPtrArray) parts = mi_pet_deal_data(scan, count, task, error);
  if (!parts)
    return FALSE;
  gboolean recalled = recall(problem, scan);
  g_autofree char *key = recalled ? NULL : mi_pet_sensitivity_key(scan, problem);
  gboolean fetched = key && mi_pet_fetch_sensitivity(problem, scan, key, task);
  g_autoptr(MiOperator) blur = mi_pet_blur_new(scan, problem->compute, &scan->parent.grid);
  const char *stage = mi_pet_scan_is_list_mode(scan) ? _("Sorting the events")
                      : recalled || fetched          ? _("Sorting the bins")
                                                     : _("Computing the sensitivity image");
  for (guint i = 0; i < count; i++) {
    if (!mi_task_step(task, stage, (double)i / count, error))
      return FALSE;
    fill_subset(&problem->subsets[i], parts->pdata[i], blur, problem->compute);
  }
  if (!problem->subsets[0].sensitivity &&
      !(mi_pet_subsets_share_sensitivity(scan)
            ? share_one_sensitivity(problem, scan, task, error)
            : give_each_its_sensitivity(problem, scan, task, error)))
    return FALSE;
  if (key && !fetched && mi_compute_ok(problem->compute))
    mi_pet_store_sensitivity(problem, scan, key);
  if (scan->kept && !recalled && mi_compute_ok(problem->compute))
    keep(problem, scan);
  if (scan->scale != 1)
    apply_scale(problem, scan->scale);
  return TRUE;
}

MiProblem *mi_pet_prepare(const MiScan *parent, MiCompute *compute, const MiTask *task,
                          GError **error) {
  const MiPetScan *scan = mi_pet_scan(parent);
  gboolean analytic = mi_algorithm_chosen(parent->settings, MI_NOISE_POISSON)->analytic;
  if (!analytic && !check_counts(scan, error))
    return NULL;
  g_autoptr(MiScan) modelled = mi_pet_scan_as_modelled(scan, compute, task, error);
  if (!(scan = mi_pet_scan(modelled)))
    return NULL;
  guint n_subsets = analytic ? 0 : mi_settings_integer(parent->settings, &mi_setting_subsets);
  g_autoptr(MiProblem) problem =
      mi_problem_new(compute, MI_NOISE_POISSON, &parent->grid, n_subsets);
  gboolean ready =
      analytic
          ? (problem->inverse = mi_pet_inverse_new(scan, compute, task, error)) != NULL
          : fill_subsets(problem, scan, task, error) && limit_to_seen_voxels(problem, scan, error);
  return ready ? g_steal_pointer(&problem) : NULL;
}
