#include "study/lab/em-steps.h"

#include "measure/slice.h"
#include "study/lab/slab.h"

// A step holds up the window's other views, so it must be over within seconds.
#define MOST_VALUES 4e7
#define MOST_VOXELS 1e7

struct MiEmSteps {
  MiScan *scan;
  MiPetScan *plain; // borrows all of the scan but its settings, which ask for plain MLEM
  MiProblem *problem;
  MiBuffer *start, *estimate, *correction, *update;
  guint done;
  MiSlab slab;
};

// List mode needs every line of the scanner too, for its sensitivity.
static double count_values(const MiPetScan *scan) {
  double lines = scan->binning ? (double)scan->binning->n_bins : 0;
  if (mi_pet_scan_is_listed(scan))
    return MAX(lines, (double)(scan->line_values ? scan->line_values->count : scan->events->count));
  return lines * (scan->tof.kind == MI_TOF_SINOGRAM ? scan->tof.n_bins : 1);
}

static gboolean check_scan(const MiScan *scan, GError **error) {
  if (!scan)
    return mi_fail(error, MI_ERROR_MISSING, _("Open a PET scan or an example first."));
  if (!mi_pet_scan(scan))
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("EM works on the counts of a PET scan, and this is a CT scan."));
  if (scan->missing)
    return mi_fail(error, MI_ERROR_MISSING, "%s", scan->missing);
  double values = count_values(mi_pet_scan(scan)), voxels = (double)mi_grid_count(&scan->grid);
  if (values > MOST_VALUES)
    return mi_fail(error, MI_ERROR_MEMORY,
                   _("This scan is too large to step through: it has %.0f million bins or events, "
                     "and the limit is %.0f million. Try an example or a lesson."),
                   values / 1e6, MOST_VALUES / 1e6);
  if (voxels > MOST_VOXELS)
    return mi_fail(error, MI_ERROR_MEMORY,
                   _("The image is too large to step through: it has %.0f million voxels, and the "
                     "limit is %.0f million. Choose larger voxels."),
                   voxels / 1e6, MOST_VOXELS / 1e6);
  return TRUE;
}

MiEmSteps *mi_em_steps_new(MiScan *scan, GError **error) {
  if (!check_scan(scan, error))
    return NULL;
  MiEmSteps *steps = g_atomic_rc_box_new0(MiEmSteps);
  steps->scan = mi_scan_ref(scan);
  steps->plain = g_atomic_rc_box_dup(sizeof(MiPetScan), (MiPetScan *)scan);
  steps->plain->precorrected = 0; // the equation has every correction in A and b
  MiSettings *settings = steps->plain->parent.settings = mi_settings_copy(scan->settings);
  mi_settings_set(settings, mi_setting_algorithm(MI_NOISE_POISSON)->key, "mlem");
  mi_settings_set(settings, mi_setting_subsets.key, "1");
  return steps;
}

MiEmSteps *mi_em_steps_ref(MiEmSteps *steps) {
  return g_atomic_rc_box_acquire(steps);
}

static void forget_problem(MiEmSteps *steps) {
  g_clear_pointer(&steps->problem, mi_problem_free);
  g_clear_pointer(&steps->start, mi_buffer_unref);
  g_clear_pointer(&steps->estimate, mi_buffer_unref);
  g_clear_pointer(&steps->correction, mi_buffer_unref);
  g_clear_pointer(&steps->update, mi_buffer_unref);
}

static void clear_steps(gpointer data) {
  MiEmSteps *steps = data;
  forget_problem(steps);
  mi_slab_clear(&steps->slab);
  mi_settings_free(steps->plain->parent.settings);
  g_atomic_rc_box_release(steps->plain);
  mi_scan_unref(steps->scan);
}

void mi_em_steps_unref(MiEmSteps *steps) {
  g_atomic_rc_box_release_full(steps, clear_steps);
}

static void update_from(MiEmSteps *steps, const MiBuffer *estimate) {
  const MiSubset *all = steps->problem->subsets;
  mi_vector_copy(steps->estimate, estimate);
  g_autoptr(MiBuffer) expected = mi_vector_new(estimate->compute, all->op->range_length);
  MiRatioTerms terms = {.counts = all->data, .background = all->background, .expected = expected};
  mi_operator_ratio_pass(all->op, steps->correction, steps->estimate, &terms);
  mi_vector_divide(steps->correction, steps->correction, all->sensitivity);
  mi_vector_multiply(steps->update, steps->estimate, steps->correction);
}

// As the solver does: the given image, or else a flat one that explains the number of counts.
static MiBuffer *first_estimate(const MiScan *scan, const MiProblem *problem) {
  const MiSubset *all = problem->subsets;
  gsize voxels = mi_grid_count(&scan->grid);
  double counts = all->data ? mi_vector_sum(all->data) : (double)all->op->range_length;
  MiBuffer *first =
      scan->initial      ? mi_vector_new_from(problem->compute, scan->initial->values, voxels)
      : problem->initial ? mi_vector_dup(problem->initial)
                         : mi_vector_new_filled(problem->compute, voxels,
                                                (float)(counts / mi_vector_sum(all->sensitivity)));
  mi_vector_clamp(first, first, 0, G_MAXFLOAT);
  mi_vector_gate(first, first, all->sensitivity, problem->least_sensitivity);
  return first;
}

static gboolean prepare(MiEmSteps *steps, MiCompute *compute, GError **error) {
  const MiScan *scan = &steps->plain->parent;
  gsize voxels = mi_grid_count(&scan->grid);
  if (!(steps->problem = scan->modality->prepare(scan, compute, NULL, error)))
    return FALSE;
  steps->start = first_estimate(scan, steps->problem);
  steps->estimate = mi_vector_new(compute, voxels);
  steps->correction = mi_vector_new(compute, voxels);
  steps->update = mi_vector_new(compute, voxels);
  steps->done = G_MAXUINT;
  return TRUE;
}

gboolean mi_em_steps_seek(MiEmSteps *steps, guint done, MiCompute *compute, GError **error) {
  if (steps->problem && steps->problem->compute != compute)
    forget_problem(steps);
  g_autoptr(GError) failure = NULL;
  gboolean ready = steps->problem || prepare(steps, compute, &failure);
  if (ready && done < steps->done) {
    update_from(steps, steps->start);
    steps->done = 0;
  }
  for (; ready && steps->done < done && mi_compute_pause(compute); steps->done++)
    update_from(steps, steps->update);
  gboolean finished = mi_compute_finish(compute, error);
  if (finished && !ready)
    g_propagate_error(error, g_steal_pointer(&failure));
  if (!finished || !ready)
    forget_problem(steps);
  return finished && ready;
}

static MiPlane *cut(const MiEmSteps *steps, const MiBuffer *image, int slice, const char *unit) {
  MiPlane *plane = mi_slice_outline(&steps->scan->grid, MI_Z, unit);
  gsize bytes = sizeof(float) * plane->width * plane->height;
  plane->values = g_malloc(bytes);
  mi_buffer_read(image, slice * bytes, plane->values, bytes);
  return plane;
}

// Where the divisor is 0 nothing is asked of the image, which a ratio shows as 1.
static MiPlane *draw_correction(const MiEmSteps *steps, int slice) {
  g_autoptr(MiPlane) sensitivity = cut(steps, steps->problem->subsets->sensitivity, slice, NULL);
  MiPlane *plane = cut(steps, steps->correction, slice, _("factor"));
  for (int i = 0; i < plane->width * plane->height; i++)
    if (sensitivity->values[i] == 0)
      plane->values[i] = 1;
  return plane;
}

static MiPlane *draw_ratio(const MiSlab *slab, const MiPlane *measured, const MiPlane *expected) {
  MiPlane *plane = mi_slab_sinogram_new(slab);
  plane->unit = _("ratio");
  for (gsize i = 0; i < slab->map->n_cells; i++)
    plane->values[i] = expected->values[i] > 0 ? measured->values[i] / expected->values[i] : 1;
  return plane;
}

gboolean mi_em_steps_draw(MiEmSteps *steps, int slice, MiPlane *planes[MI_N_EM_TERMS],
                          GError **error) {
  MiCompute *compute = steps->problem->compute;
  MiSlab *slab = &steps->slab;
  planes[MI_EM_ESTIMATE] = cut(steps, steps->estimate, slice, steps->scan->unit);
  planes[MI_EM_CORRECTION] = draw_correction(steps, slice);
  planes[MI_EM_UPDATE] = cut(steps, steps->update, slice, steps->scan->unit);
  if (!mi_compute_finish(compute, error))
    return FALSE;
  if (!mi_pet_scan_has_ring_lines(steps->plain))
    return TRUE;
  if (!mi_slab_move(slab, steps->plain, slice, error) ||
      !(planes[MI_EM_FORWARD] = mi_slab_expected(slab, steps->estimate, error)) ||
      !(planes[MI_EM_MEASURED] = mi_slab_measured(slab, error)))
    return FALSE;
  planes[MI_EM_RATIO] = draw_ratio(slab, planes[MI_EM_MEASURED], planes[MI_EM_FORWARD]);
  return TRUE;
}
