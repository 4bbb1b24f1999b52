#include "study/run.h"

#include "operators/pet/psf.h"
#include "study/context.h"
#include "study/simulate/truth.h"

#include <math.h>

struct MiRun {
  MiScan *scan;
  MiProblem *problem;
  MiSolver *solver;
  MiRunHistory history;
  MiImage *images[2]; // of the estimate as it still is, by grid; or NULL
};

static gsize grid_offset(const MiProblem *problem, guint grid) {
  gsize offset = 0;
  for (guint i = 0; i < grid; i++)
    offset += mi_grid_count(&problem->grids[i]);
  return offset;
}

static gboolean set_initial(MiProblem *problem, const MiImage *initial, GError **error) {
  mi_buffer_unref(problem->initial);
  problem->initial = mi_vector_new(problem->compute, grid_offset(problem, problem->n_grids));
  for (guint i = 0; i < problem->n_grids; i++) {
    g_autoptr(MiImage) finer = i > 0 ? mi_image_resample(initial, &problem->grids[i], error) : NULL;
    if (i > 0 && !finer)
      return FALSE;
    mi_buffer_write(problem->initial, grid_offset(problem, i) * sizeof(float),
                    (finer ? finer : initial)->values,
                    mi_grid_count(&problem->grids[i]) * sizeof(float));
  }
  if (problem->noise == MI_NOISE_POISSON)
    mi_vector_clamp(problem->initial, problem->initial, 0, INFINITY);
  return TRUE;
}

typedef struct {
  MiRun *run;
  const MiTask *task;
} SetUp;

static void release_problem(MiRun *run) {
  g_clear_pointer(&run->solver, mi_solver_free);
  g_clear_pointer(&run->problem, mi_problem_free);
}

static void set_up(MiCompute *compute, gpointer data, GError **error) {
  MiRun *run = ((SetUp *)data)->run;
  const MiScan *scan = run->scan;
  release_problem(run);
  if (!(run->problem = scan->modality->prepare(scan, compute, ((SetUp *)data)->task, error)))
    return;
  if (scan->initial && !set_initial(run->problem, scan->initial, error))
    return;
  if (scan->anatomy)
    run->problem->anatomy =
        mi_vector_new_from(compute, scan->anatomy->values, mi_grid_count(&scan->grid));
  run->solver = mi_solver_new(run->problem, scan->settings, error);
}

MiRun *mi_run_new(MiScan *scan, MiCompute *compute, const MiTask *task, GError **error) {
  if (scan->missing)
    return mi_fail_null(error, MI_ERROR_MISSING, "%s", scan->missing);
  g_autoptr(MiRun) run = g_new0(MiRun, 1);
  run->scan = mi_scan_ref(scan);
  run->history = (MiRunHistory){g_array_new(FALSE, FALSE, sizeof(double)),
                                g_array_new(FALSE, FALSE, sizeof(double))};
  return mi_scan_work(scan, compute, set_up, &(SetUp){run, task}, task, error)
             ? g_steal_pointer(&run)
             : NULL;
}

static void forget_images(MiRun *run) {
  for (gsize i = 0; i < G_N_ELEMENTS(run->images); i++)
    g_clear_pointer(&run->images[i], mi_image_unref);
}

void mi_run_free(MiRun *run) {
  forget_images(run);
  g_array_unref(run->history.objective);
  g_array_unref(run->history.errors);
  release_problem(run);
  mi_scan_unref(run->scan);
  g_free(run);
}

const MiSolver *mi_run_solver(const MiRun *run) {
  return run->solver;
}

MiCompute *mi_run_compute(const MiRun *run) {
  return run->problem->compute;
}

gboolean mi_run_is_analytic(const MiRun *run) {
  return run->problem->inverse != NULL;
}

const MiRunHistory *mi_run_history(const MiRun *run) {
  return &run->history;
}

MiSolverState mi_run_solver_state(MiRun *run) {
  return mi_solver_state(run->solver);
}

guint mi_run_iterations(const MiRun *run) {
  return mi_solver_steps(run->solver) / mi_solver_steps_per_iteration(run->solver);
}

static char *describe_step(const MiRun *run, guint iterations) {
  guint per_iteration = mi_solver_steps_per_iteration(run->solver);
  guint iteration = mi_run_iterations(run) + 1;
  if (run->problem->inverse)
    return g_strdup(_("Filtering and back-projecting"));
  if (per_iteration == 1)
    return g_strdup_printf(_("Iteration %u of %u"), iteration, iterations);
  return g_strdup_printf(_("Iteration %u of %u, subset %u of %u"), iteration, iterations,
                         (guint)(mi_solver_steps(run->solver) % per_iteration) + 1, per_iteration);
}

static gboolean judge_image(const MiRun *run, const MiTask *task, GError **error) {
  const MiBuffer *estimate = mi_solver_estimate(run->solver);
  float least = 0, greatest = 0;
  mi_vector_range(estimate, &least, &greatest);
  double sum = mi_vector_sum(estimate);
  if (!mi_compute_finish(estimate->compute, error))
    return FALSE;
  if (!isfinite(sum))
    return mi_fail(error, MI_ERROR_SETTING,
                   _("The reconstruction diverged: the image holds values that are not finite. Use "
                     "a smaller step or prior strength, or fewer subsets."));
  if (least == 0 && greatest == 0)
    mi_task_note(task, _("The image is empty: no line that measured anything crosses the grid. "
                         "Check the grid's size and centre, and the geometry."));
  return TRUE;
}

// Stop may cut the post-filter short, so this also catches up before the next update.
static gboolean record_iteration(MiRun *run, GError **error) {
  const MiRunHistory *history = &run->history;
  double objective = mi_solver_objective(run->solver);
  if (history->objective->len < mi_run_iterations(run) && !run->problem->inverse)
    g_array_append_val(history->objective, objective);
  if (!run->scan->truth || history->errors->len >= mi_run_iterations(run))
    return TRUE;
  g_autoptr(MiImage) image = mi_run_read_image(run, 0, error);
  if (image)
    g_array_append_vals(history->errors, &(double){mi_image_error(image, run->scan->truth)}, 1);
  return image != NULL;
}

gboolean mi_run_advance(MiRun *run, guint iterations, MiRunMonitor monitor, gpointer user_data,
                        const MiTask *task, GError **error) {
  MiCompute *compute = run->problem->compute;
  guint per_iteration = mi_solver_steps_per_iteration(run->solver);
  guint64 first = mi_solver_steps(run->solver);
  guint64 end = (guint64)(run->problem->inverse ? 1 : iterations) * per_iteration;
  if (!record_iteration(run, error))
    return FALSE;
  for (guint64 step = first; step < end; step++) {
    g_autofree char *stage = describe_step(run, iterations);
    if (!mi_task_step(task, stage, (double)(step - first) / (double)(end - first), error))
      return FALSE;
    forget_images(run);
    mi_solver_step(run->solver);
    if (!mi_compute_finish(compute, error) || !record_iteration(run, error))
      return FALSE;
    if (monitor && !monitor(run, (step + 1) % per_iteration == 0, user_data, error))
      return FALSE;
    mi_compute_pause(compute);
    if (!mi_compute_finish(compute, error))
      return FALSE;
  }
  return judge_image(run, task, error);
}

guint mi_run_n_grids(const MiRun *run) {
  return run->problem->n_grids;
}

MiVolume *mi_run_forming_volume(const MiRun *run, guint grid) {
  return mi_volume_new(&run->problem->grids[grid], run->scan->unit, NULL,
                       mi_solver_estimate(run->solver), grid_offset(run->problem, grid));
}

// The coarse voxels under a refined box take no part in the solution, and get the box's means.
static void fill_from_detail(MiImage *coarse, const MiImage *fine) {
  const MiGrid *from = &fine->grid, *to = &coarse->grid;
  double share = 1;
  for (int axis = 0; axis < 3; axis++)
    share *= from->voxel[axis] / to->voxel[axis];
  for (int pass = 0; pass < 2; pass++)
    for (gsize i = 0; i < mi_grid_count(from); i++) {
      int index[3];
      gsize rest = i;
      for (int axis = 0; axis < 3; rest /= from->size[axis++]) {
        double position = mi_grid_position(from, axis, (double)(rest % from->size[axis]));
        index[axis] = (int)CLAMP(lround(mi_grid_index(to, axis, position)), 0, to->size[axis] - 1);
      }
      float *value = &coarse->values[mi_grid_offset(to, index[MI_X], index[MI_Y], index[MI_Z])];
      *value = pass == 0 ? 0 : (float)(*value + share * fine->values[i]);
    }
}

static MiImage *read_estimate(const MiRun *run, guint grid, GError **error) {
  MiImage *image = mi_image_new(&run->problem->grids[grid], error);
  if (!image)
    return NULL;
  image->unit = g_strdup(run->scan->unit);
  mi_buffer_read(mi_solver_estimate(run->solver), grid_offset(run->problem, grid) * sizeof(float),
                 image->values, mi_grid_count(&image->grid) * sizeof(float));
  return image;
}

static void smooth(MiImage *image, double fwhm, MiCompute *compute) {
  gsize count = mi_grid_count(&image->grid);
  g_autoptr(MiOperator) blur =
      mi_psf_gaussian_new(compute, &image->grid, (double[]){fwhm, fwhm, fwhm}, FALSE);
  g_autoptr(MiBuffer) sharp = mi_vector_new_from(compute, image->values, count);
  g_autoptr(MiBuffer) blurred = mi_vector_new(compute, count);
  g_autoptr(MiBuffer) coverage = mi_vector_new(compute, count);
  mi_operator_forward(blur, blurred, sharp);
  // Dividing by the blur of ones keeps the outer slices, or a single one, from fading.
  mi_vector_fill(sharp, 1);
  mi_operator_forward(blur, coverage, sharp);
  mi_vector_divide(blurred, blurred, coverage);
  mi_vector_read(blurred, image->values);
}

static MiImage *finish_image(const MiRun *run, guint grid, GError **error) {
  g_autoptr(MiImage) image = read_estimate(run, grid, error);
  if (!image)
    return NULL;
  if (grid + 1 < run->problem->n_grids) {
    g_autoptr(MiImage) detail = read_estimate(run, grid + 1, error);
    if (!detail)
      return NULL;
    fill_from_detail(image, detail);
  }
  double fwhm = mi_settings_number(run->scan->settings, &mi_setting_post_filter);
  if (fwhm > 0)
    smooth(image, fwhm, run->problem->compute);
  return mi_compute_finish(run->problem->compute, error) ? g_steal_pointer(&image) : NULL;
}

MiImage *mi_run_read_image(MiRun *run, guint grid, GError **error) {
  if (!run->images[grid] && !(run->images[grid] = finish_image(run, grid, error)))
    return NULL;
  return mi_image_ref(run->images[grid]);
}

gboolean mi_run_read_volumes(MiRun *run, MiVolume **volume, MiVolume **detail, GError **error) {
  *volume = *detail = NULL;
  gboolean is_refined = run->problem->n_grids > 1;
  g_autoptr(MiImage) image = mi_run_read_image(run, 0, error);
  g_autoptr(MiImage) box = image && is_refined ? mi_run_read_image(run, 1, error) : NULL;
  if (!image || (is_refined && !box))
    return FALSE;
  *volume = mi_volume_of_image(image);
  *detail = box ? mi_volume_of_image(box) : NULL;
  return TRUE;
}

MiImage *mi_run_read_sensitivity(const MiRun *run, int subset, GError **error) {
  const MiProblem *problem = run->problem;
  if (problem->noise != MI_NOISE_POISSON || problem->inverse)
    return mi_fail_null(error, MI_ERROR_SETTING,
                        _("Only the iterative PET methods have a sensitivity image."));
  g_autoptr(MiImage) image = mi_image_new(&problem->grids[0], error);
  if (!image)
    return NULL;
  g_autoptr(MiBuffer) sum = mi_vector_new_filled(problem->compute, mi_grid_count(&image->grid), 0);
  for (int i = 0; i < (int)problem->n_subsets; i++)
    if (subset < 0 || subset == i)
      mi_vector_combine(sum, 1, sum, 1, problem->subsets[i].sensitivity);
  mi_vector_read(sum, image->values);
  return mi_compute_finish(problem->compute, error) ? g_steal_pointer(&image) : NULL;
}
