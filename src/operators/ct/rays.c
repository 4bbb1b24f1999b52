#include "operators/ct/rays.h"

#include "operators/accumulator.h"
#include "operators/ct/launch.h"
#include "operators/ct/shadow.h"

// View and Setup are those of kernels/ct/rays.cl.
typedef struct {
  MiField point, direction;
} View;

typedef struct {
  gint32 size[3];
  float voxel[3];
  gint32 columns, rows, line_stride, rays, is_cone, is_siddon;
} Setup;

typedef struct {
  MiOperator base;
  Setup setup;
  MiBuffer *views, *starts;
  gboolean fills_detector;
  double diagonal; // of a voxel: the greatest weight
  const char *options;
  gsize n_runs, grain;
  MiPace forward_pace, adjoint_pace;
} RayProjector;

static void forward(MiOperator *op, MiBuffer *data, const MiBuffer *image) {
  RayProjector *self = (RayProjector *)op;
  MiKernel *kernel = mi_kernel_get(op->compute, "ct/rays.cl", "project_rays", self->options);
  if (!self->fills_detector)
    mi_vector_fill(data, 0);
  for (MiBatches b = mi_batches(op->compute, self->n_runs, self->grain, &self->forward_pace);
       mi_batches_next(&b);)
    MI_LAUNCH(kernel, mi_ct_range(op->compute, b.count, 1, 1), MI_STRUCT(self->setup),
              MI_BUFFER(self->views), MI_BUFFER(self->starts), MI_ULONG(b.first), MI_ULONG(b.count),
              MI_BUFFER(data), MI_BUFFER(image));
}

static void adjoint(MiOperator *op, MiBuffer *image, const MiBuffer *data) {
  RayProjector *self = (RayProjector *)op;
  MiKernel *kernel = mi_kernel_get(op->compute, "ct/rays.cl", "backproject_rays", self->options);
  gsize units = mi_compute_device(op->compute)->units;
  MiAccumulator a = mi_accumulator(data, self->diagonal);
  while (mi_accumulator_next(&a, image))
    for (MiBatches b = mi_batches(op->compute, self->n_runs, self->grain, &self->adjoint_pace);
         mi_batches_next(&b);)
      for (int axis = 0; axis < 3; axis++)
        MI_LAUNCH(kernel,
                  mi_ct_range(op->compute, mi_ct_on_cpu(op->compute) ? units : b.count, 1, 1),
                  MI_STRUCT(self->setup), MI_BUFFER(self->views), MI_BUFFER(self->starts),
                  MI_ULONG(b.first), MI_ULONG(b.count), MI_INT(axis), MI_STRUCT(a.units),
                  MI_BUFFER(a.sums), MI_BUFFER(data));
}

static void clear(MiOperator *op) {
  RayProjector *self = (RayProjector *)op;
  mi_buffer_unref(self->views);
  mi_buffer_unref(self->starts);
}

static MiField add_fields(const MiField *a, double factor, const MiField *b) {
  return (MiField){mi_vec_add(a->first, factor, b->first),
                   mi_vec_add(a->per_column, factor, b->per_column),
                   mi_vec_add(a->per_row, factor, b->per_row)};
}

// Rays are given by a point near the volume, where single precision has the most digits to spare.
static View make_view(const MiCtGeometry *geometry, int index, const MiGrid *grid) {
  MiCamera camera = mi_camera_on_grid(&geometry->cameras[index], grid);
  MiPinhole pinhole = mi_pinhole(&camera, geometry->beam);
  double reach = MAX(camera.matrix[2][3], grid->voxel[MI_X]);
  View view = {pinhole.origin, pinhole.direction};
  if (geometry->beam == MI_BEAM_CONE) {
    view.direction = add_fields(&(MiField){0}, reach, &pinhole.direction);
    view.point = add_fields(&pinhole.origin, 1, &view.direction);
  }
  double column = (geometry->columns - 1) / 2.0, row = (geometry->rows - 1) / 2.0;
  view.direction.first = mi_field_at(&view.direction, column, row);
  view.point.first = mi_field_at(&view.point, column, row);
  for (int axis = 0; axis < 3; axis++)
    view.point.first.at[axis] += (grid->size[axis] - 1) / 2.0;
  return view;
}

MiOperator *mi_ct_ray_projector_new(MiCompute *compute, const MiGrid *grid,
                                    const MiCtGeometry *geometry, const MiCtModel *model) {
  static const MiOperatorClass klass = {.forward = forward, .adjoint = adjoint, .clear = clear};
  RayProjector *self = mi_operator_new(sizeof *self, &klass, compute, mi_grid_count(grid),
                                       mi_ct_geometry_count(geometry));
  if (mi_grid_count(grid) > G_MAXINT32)
    mi_compute_fail(compute, MI_ERROR_MEMORY,
                    _("The Siddon and Joseph projectors take up to 2³¹ voxels. Use fewer voxels."));
  g_auto(MiShadow) shadow = mi_shadow(geometry, grid);
  const MiCtGeometry *windows = shadow.windows;
  self->setup = (Setup){.columns = windows->columns,
                        .rows = windows->rows,
                        .line_stride = geometry->columns,
                        .rays = MAX(model->rays, 1),
                        .is_cone = geometry->beam == MI_BEAM_CONE,
                        .is_siddon = model->kernel == MI_CT_SIDDON};
  mi_ct_describe_grid(grid, self->setup.size, self->setup.voxel);
  self->fills_detector = shadow.is_whole;
  self->diagonal = mi_length3(grid->voxel);
  self->options = model->double_precision ? "-DDOUBLE_PRECISION" : NULL;
  self->n_runs = (gsize)windows->views * windows->rows * mi_ct_runs(compute, windows->columns);
  self->grain = mi_ct_rows_to_fill(compute, 1);

  g_autofree View *views = g_new0(View, windows->views);
  for (int v = 0; v < windows->views; v++)
    views[v] = make_view(windows, v, grid);
  self->views =
      mi_ct_reals_new(compute, views, windows->views * sizeof *views, model->double_precision);
  self->starts = mi_buffer_new_from(compute, shadow.starts, windows->views * sizeof *shadow.starts);
  return &self->base;
}

MiCtBytes mi_ct_ray_projector_bytes(const MiCompute *compute, const MiGrid *grid,
                                    const MiCtGeometry *geometry, const MiCtModel *model) {
  gsize view = mi_ct_reals_bytes(sizeof(View), model->double_precision) + sizeof(guint64);
  g_auto(MiShadow) shadow = mi_shadow(geometry, grid);
  return (MiCtBytes){shadow.windows->views * view,
                     mi_accumulator_bytes(compute, mi_grid_count(grid))};
}
