#include "study/ct/parts.h"
#include "study/golden.h"

MiCtModel mi_ct_scan_chosen_model(const MiCtScan *scan) {
  const MiSettings *settings = scan->base.settings;
  return (MiCtModel){
      .kernel = mi_settings_choice(settings, &mi_ct_setting_projector),
      .double_precision = mi_settings_choice(settings, &mi_ct_setting_precision) == 1,
      .cos_scaling = mi_settings_choice(settings, &mi_ct_setting_scaling) == 1,
      .no_elevation = !mi_settings_switch(settings, &mi_ct_setting_elevation),
      .rays = mi_settings_integer(settings, &mi_ct_setting_rays),
  };
}

MiCtModel mi_ct_scan_model(const MiCtScan *scan, const MiGrid *grid, MiCompute *compute,
                           const MiTask *task) {
  MiCtModel model = mi_ct_scan_chosen_model(scan);
  if (scan->projector_stands_in)
    mi_task_note(task, _("Plain C has no cutting voxel projector, so Joseph's is used."));
  mi_ct_model_adapt(&model, scan->geometry, grid, mi_compute_device(compute), task);
  return model;
}

guint mi_ct_count_subsets(const MiCtScan *scan) {
  const MiSettings *settings = scan->base.settings;
  if (!mi_algorithm_chosen(settings, MI_NOISE_GAUSSIAN)->uses_subsets)
    return 1;
  return MAX(mi_settings_integer(settings, &mi_setting_subsets), 1);
}

// The analytic reconstructions of a volume and of its refined box, one after the other.
typedef struct {
  MiInverse base;
  MiInverse *inverses[2];
  MiBuffer *images[2];
} InversePair;

static void add_part_of_pair(MiInverse *base, MiBuffer *image, guint part) {
  InversePair *self = (InversePair *)base;
  guint coarse_parts = self->inverses[0]->n_parts, which = part >= coarse_parts;
  MiBuffer *own = self->images[which];
  gsize offset = which ? self->images[0]->bytes : 0;
  mi_buffer_copy(own, 0, image, offset, own->bytes);
  self->inverses[which]->add_part(self->inverses[which], own, part - which * coarse_parts);
  mi_buffer_copy(image, offset, own, 0, own->bytes);
}

static void free_pair(MiInverse *base) {
  InversePair *self = (InversePair *)base;
  for (int i = 0; i < 2; i++) {
    mi_inverse_free(self->inverses[i]);
    mi_buffer_unref(self->images[i]);
  }
  g_free(self);
}

static MiInverse *make_inverse(const MiCtScan *scan, const MiProblem *problem, const MiTask *task,
                               GError **error) {
  MiCompute *compute = problem->compute;
  g_autoptr(MiBuffer) data =
      mi_vector_new_from(compute, scan->projections->values, scan->projections->count);
  MiRampFilter filter = mi_solver_ramp_filter(scan->base.settings);
  g_autoptr(MiInverse) coarse =
      mi_ct_fbp_new(compute, &problem->grids[0], scan->geometry, data, &filter, task, error);
  if (!coarse || !scan->is_refined)
    return g_steal_pointer(&coarse);
  MiInverse *fine = mi_ct_fbp_new(compute, &scan->fine, scan->geometry, data, &filter, NULL, error);
  if (!fine)
    return NULL;
  InversePair *pair = g_new(InversePair, 1);
  pair->base = (MiInverse){coarse->n_parts + fine->n_parts, add_part_of_pair, free_pair};
  pair->inverses[0] = g_steal_pointer(&coarse);
  pair->inverses[1] = fine;
  for (int i = 0; i < 2; i++)
    pair->images[i] = mi_vector_new(compute, mi_grid_count(&problem->grids[i]));
  return &pair->base;
}

guint mi_ct_first_view(guint subset, guint n_subsets) {
  return (guint)((guint64)subset * mi_golden_step(n_subsets) % n_subsets);
}

gboolean mi_ct_check_subsets(const MiCtScan *scan, guint n_subsets, GError **error) {
  return n_subsets <= (guint)scan->geometry->views ||
         mi_fail(error, MI_ERROR_SETTING, _("%d views cannot make %u subsets (--subsets)."),
                 scan->geometry->views, n_subsets);
}

MiOperator *mi_ct_scan_projector(const MiCtScan *scan, const MiCtGeometry *views,
                                 const MiCtModel *model, MiCompute *compute) {
  const MiGrid *grid = &scan->base.grid;
  return scan->is_refined ? mi_ct_refined_projector_new(compute, grid, &scan->fine, views, model)
                          : mi_ct_projector_new(compute, grid, views, model);
}

static void fill_subset(MiSubset *subset, const MiCtScan *scan, const MiProblem *problem,
                        const MiCtModel *model, guint first) {
  MiCompute *compute = problem->compute;
  guint stride = problem->n_subsets;
  g_autoptr(MiCtGeometry) geometry = mi_ct_geometry_subset(scan->geometry, (int)first, (int)stride);
  subset->op = mi_ct_scan_projector(scan, geometry, model, compute);
  subset->data = mi_vector_new(compute, mi_ct_geometry_count(geometry));
  gsize bytes = sizeof(float) * geometry->columns * geometry->rows;
  for (gsize view = 0; view < (gsize)geometry->views; view++)
    mi_buffer_write(subset->data, view * bytes,
                    (const char *)scan->projections->values + (first + view * stride) * bytes,
                    bytes);
}

MiProblem *mi_ct_prepare(const MiScan *base, MiCompute *compute, const MiTask *task,
                         GError **error) {
  const MiCtScan *scan = mi_ct_scan_from(base);
  gboolean analytic = mi_algorithm_chosen(base->settings, MI_NOISE_GAUSSIAN)->analytic;
  guint count = analytic ? 0 : mi_ct_count_subsets(scan);
  if (!mi_ct_check_subsets(scan, count, error))
    return NULL;
  g_autoptr(MiProblem) problem = mi_problem_new(compute, MI_NOISE_GAUSSIAN, &base->grid, count);
  if (scan->is_refined)
    problem->grids[problem->n_grids++] = scan->fine;
  if (analytic) {
    problem->inverse = make_inverse(scan, problem, task, error);
    return problem->inverse ? g_steal_pointer(&problem) : NULL;
  }
  MiCtModel model = mi_ct_scan_model(scan, &base->grid, compute, task);
  for (guint i = 0; i < count; i++)
    fill_subset(&problem->subsets[i], scan, problem, &model, mi_ct_first_view(i, count));
  return g_steal_pointer(&problem);
}
