// A voxel's share of a pixel depends on its own box alone, so boxes of two sizes simply add.
#include "compute/host.h"
#include "operators/ct/launch.h"
#include "operators/ct/projector.h"

#include <math.h>

enum {
  COARSE,
  FINE
};

typedef struct {
  MiOperator base;
  MiOperator *levels[2];
  gint32 size[4], corner[4], box[3]; // in coarse voxels
} RefinedProjector;

static void clear_box_on_host(const RefinedProjector *self, MiBuffer *volume) {
  g_autofree float *zeros = g_new0(float, self->box[MI_X]);
  for (gsize z = self->corner[MI_Z]; z < (gsize)self->corner[MI_Z] + self->box[MI_Z]; z++)
    for (gsize y = self->corner[MI_Y]; y < (gsize)self->corner[MI_Y] + self->box[MI_Y]; y++) {
      gsize first = (z * self->size[MI_Y] + y) * self->size[MI_X] + self->corner[MI_X];
      mi_buffer_write(volume, first * sizeof *zeros, zeros, self->box[MI_X] * sizeof *zeros);
    }
}

// In a vector that starts with the coarse volume.
static void clear_box(const RefinedProjector *self, MiBuffer *volume) {
  MiCompute *compute = self->base.compute;
  if (mi_compute_is_host(compute))
    clear_box_on_host(self, volume);
  else
    MI_LAUNCH(mi_kernel_get(compute, "ct/refined.cl", "clear_box", NULL),
              mi_ct_range(compute, self->box[MI_X], self->box[MI_Y], self->box[MI_Z]),
              MI_BUFFER(volume), MI_STRUCT(self->size), MI_STRUCT(self->corner),
              MI_INT(self->box[MI_X]));
}

static gsize offset_of(const RefinedProjector *self, int level) {
  return level == COARSE ? 0 : self->levels[COARSE]->domain_length * sizeof(float);
}

static void forward(MiOperator *op, MiBuffer *data, const MiBuffer *image) {
  RefinedProjector *self = (RefinedProjector *)op;
  g_autoptr(MiBuffer) fine_data = mi_vector_new(op->compute, op->range_length);
  for (int level = COARSE; level <= FINE; level++) {
    g_autoptr(MiBuffer) volume = mi_vector_new(op->compute, self->levels[level]->domain_length);
    mi_buffer_copy(volume, 0, image, offset_of(self, level), volume->bytes);
    if (level == COARSE)
      clear_box(self, volume);
    mi_operator_forward(self->levels[level], level == COARSE ? data : fine_data, volume);
  }
  mi_vector_combine(data, 1, data, 1, fine_data);
}

static void adjoint(MiOperator *op, MiBuffer *image, const MiBuffer *data) {
  RefinedProjector *self = (RefinedProjector *)op;
  for (int level = COARSE; level <= FINE; level++) {
    g_autoptr(MiBuffer) volume = mi_vector_new(op->compute, self->levels[level]->domain_length);
    mi_operator_adjoint(self->levels[level], volume, data);
    mi_buffer_copy(image, offset_of(self, level), volume, 0, volume->bytes);
  }
  clear_box(self, image);
}

static void clear(MiOperator *op) {
  RefinedProjector *self = (RefinedProjector *)op;
  mi_operator_unref(self->levels[COARSE]);
  mi_operator_unref(self->levels[FINE]);
}

static gboolean find_box(RefinedProjector *self, const MiGrid *coarse, const MiGrid *fine) {
  for (int axis = 0; axis < 3; axis++) {
    double low = mi_grid_index(coarse, axis, mi_grid_position(fine, axis, -0.5)) + 0.5;
    double high = low + mi_grid_extent(fine, axis) / coarse->voxel[axis];
    if (!(fabs(low - round(low)) + fabs(high - round(high)) < 1e-3) || round(low) < 0 ||
        round(high) > coarse->size[axis])
      return FALSE;
    self->size[axis] = coarse->size[axis];
    self->corner[axis] = (int)round(low);
    self->box[axis] = (int)round(high - low);
  }
  return TRUE;
}

MiOperator *mi_ct_refined_projector_new(MiCompute *compute, const MiGrid *coarse,
                                        const MiGrid *fine, const MiCtGeometry *geometry,
                                        const MiCtModel *model) {
  static const MiOperatorClass klass = {.forward = forward, .adjoint = adjoint, .clear = clear};
  RefinedProjector *self =
      mi_operator_new(sizeof *self, &klass, compute, mi_grid_count(coarse) + mi_grid_count(fine),
                      mi_ct_geometry_count(geometry));
  if (!find_box(self, coarse, fine))
    mi_compute_fail(compute, MI_ERROR_SETTING,
                    _("The refined box must cover whole voxels of the volume."));
  self->levels[COARSE] = mi_ct_projector_new(compute, coarse, geometry, model);
  self->levels[FINE] = mi_ct_projector_new(compute, fine, geometry, model);
  return &self->base;
}

MiCtBytes mi_ct_refined_projector_bytes(const MiCompute *compute, const MiGrid *coarse,
                                        const MiGrid *fine, const MiCtGeometry *geometry,
                                        const MiCtModel *model) {
  MiCtBytes bytes = {0};
  for (int level = COARSE; level <= FINE; level++) {
    const MiGrid *grid = level == COARSE ? coarse : fine;
    MiCtBytes own = mi_ct_projector_bytes(compute, grid, geometry, model);
    bytes.held += own.held;
    bytes.passing = MAX(bytes.passing, own.passing + mi_grid_count(grid) * sizeof(float));
  }
  bytes.passing += mi_ct_geometry_count(geometry) * sizeof(float);
  return bytes;
}
