// A CT pixel as the mean of K × K rays.
#include "operators/ct/pinhole.h"
#include "operators/plain/projector.h"
#include "operators/plain/rows.h"

typedef struct {
  MiRowOperator base;
  MiPinhole *views;
  int columns, rows;
  gboolean is_cone;
  double reach; // from the grid's centre, beyond which no ray has a weight
} CtProjector;

// The part of the ray that passes the grid, and is in front of the source.
static MiRay aim(const CtProjector *self, const MiPinhole *view, double column, double row) {
  const MiGrid *grid = &self->base.grid;
  MiVec origin = mi_field_at(&view->origin, column, row);
  MiVec direction = mi_vec_unit(mi_field_at(&view->direction, column, row));
  double nearest = mi_vec_dot(mi_vec_add(mi_vec_from(grid->centre), -1, origin), direction);
  MiRay ray = mi_ray_new(grid, mi_vec_add(origin, nearest, direction).at,
                         mi_vec_scale(2 * self->reach, direction).at);
  if (self->is_cone)
    mi_ray_cut(&ray, -nearest, INFINITY);
  return ray;
}

// The one on which the ray passes most voxels. Ties go to x, then y.
static int steepest_axis(const MiRay *ray) {
  int axis = fabs(ray->direction[MI_Y]) > fabs(ray->direction[MI_X]) ? MI_Y : MI_X;
  return fabs(ray->direction[MI_Z]) > fabs(ray->direction[axis]) ? MI_Z : axis;
}

static void find_row(const MiRowOperator *base, gsize index, MiRow *taps) {
  const CtProjector *self = (const CtProjector *)base;
  gsize line = index / self->columns;
  int column = (int)(index % self->columns), row = (int)(line % self->rows);
  // Joseph's interpolation fades out half a voxel beyond the faces.
  double margin = base->is_siddon ? 0 : 0.5, margins[3] = {margin, margin, margin};
  for (int i = 0; i < base->rays * base->rays; i++) {
    MiRay ray =
        aim(self, &self->views[line / self->rows], column + mi_row_ray_offset(base, i % base->rays),
            row + mi_row_ray_offset(base, i / base->rays));
    mi_ray_cut_to_box(&ray, &base->grid, margins, margins);
    if (base->is_siddon)
      mi_trace_siddon(taps, &base->grid, &ray);
    else
      mi_trace_joseph(taps, &base->grid, &ray, steepest_axis(&ray));
  }
}

static void clear(MiRowOperator *base) {
  g_free(((CtProjector *)base)->views);
}

MiOperator *mi_plain_ct_new(MiCompute *compute, const MiGrid *grid, const MiCtGeometry *geometry,
                            const MiCtModel *model) {
  static const MiRowClass klass = {find_row, clear};
  if (model->kernel != MI_CT_SIDDON && model->kernel != MI_CT_JOSEPH)
    mi_row_operator_refuse(compute, model->kernel == MI_CT_FOOTPRINT ? "tt" : "cvp");
  CtProjector *self =
      mi_row_operator_new(sizeof *self, &klass, compute, grid, mi_ct_geometry_count(geometry),
                          model->rays, model->kernel == MI_CT_SIDDON);
  self->columns = geometry->columns;
  self->rows = geometry->rows;
  self->is_cone = geometry->beam == MI_BEAM_CONE;
  for (int axis = 0; axis < 3; axis++)
    self->reach = hypot(self->reach, mi_grid_extent(grid, axis) / 2 + grid->voxel[axis]);
  self->views = g_new(MiPinhole, geometry->views);
  for (int view = 0; view < geometry->views; view++)
    self->views[view] = mi_pinhole(&geometry->cameras[view], geometry->beam);
  return &self->base.parent;
}
