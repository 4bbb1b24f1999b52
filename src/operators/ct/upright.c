#include "operators/ct/upright.h"

#include "operators/ct/pinhole.h"

#define SAME_ROW 1e-4

// The upright column of a view, for coordinate 0, or its row.
static const double *form_of(const MiCamera *camera, const MiUprightDetector *detector,
                             int coordinate) {
  return camera->matrix[coordinate ^ detector->is_transposed];
}

MiUprightDetector mi_upright_detector(const MiCtGeometry *geometry) {
  if (mi_ct_geometry_is_sideways(geometry))
    return (MiUprightDetector){TRUE, geometry->rows, geometry->columns};
  return (MiUprightDetector){FALSE, geometry->columns, geometry->rows};
}

static double cross2(const double a[2], const double b[2]) {
  return a[0] * b[1] - a[1] * b[0];
}

MiUprightView mi_upright_view(const MiCtGeometry *geometry, const MiUprightDetector *detector,
                              int view, const MiGrid *grid, gboolean *is_flipped) {
  MiCamera stored = mi_camera_on_grid(&geometry->cameras[view], grid);
  const double *depth = stored.matrix[2];
  *is_flipped = form_of(&stored, detector, MI_ROW)[MI_Z] < 0;
  double column[4], row[4];
  for (int j = 0; j < 4; j++) {
    column[j] = form_of(&stored, detector, MI_COLUMN)[j] + depth[j] / 2;
    row[j] = form_of(&stored, detector, MI_ROW)[j] + depth[j] / 2;
    row[j] = *is_flipped ? detector->rows * depth[j] - row[j] : row[j];
  }
  gboolean is_cone = geometry->beam == MI_BEAM_CONE;
  double width = hypot(column[0], column[1]);
  MiUprightView upright = {
      .across = {column[0], column[1], column[3]},
      .along = {is_cone ? depth[0] : -column[1] / width, is_cone ? depth[1] : column[0] / width},
      .centre_depth = depth[3],
      .perspective = is_cone,
      .rise = row[MI_Z]};

  // The row's horizontal part is a multiple of the column's plus a multiple of `along`.
  double area = cross2(column, upright.along), multiple = cross2(column, row) / area;
  upright.skew = cross2(row, upright.along) / area;
  upright.horizon = is_cone ? multiple : 0;
  upright.climb = is_cone ? 0 : multiple;
  upright.base = row[3] - upright.skew * column[3] - upright.horizon * depth[3] -
                 upright.rise * grid->size[MI_Z] / 2;
  upright.slant[0] = (is_cone ? upright.base : upright.climb) / upright.rise;
  upright.slant[1] = is_cone;

  if (is_cone) {
    upright.gain = fabs(area);
    upright.ray[MI_X] = (column[3] * depth[1] - column[1] * depth[3]) / area;
    upright.ray[MI_Y] = (column[0] * depth[3] - column[3] * depth[0]) / area;
    upright.ray[MI_Z] = upright.slant[0] + 0.5;
  } else {
    double ray[3] = {upright.along[0], upright.along[1], -upright.slant[0]}, in_mm[3];
    for (int axis = 0; axis < 3; axis++) {
      upright.ray[axis] = ray[axis];
      in_mm[axis] = ray[axis] * grid->voxel[axis];
    }
    upright.gain = fabs(area) * mi_length3(in_mm);
  }
  return upright;
}

double mi_upright_error(const MiCtGeometry *geometry, const MiGrid *grid) {
  MiUprightDetector detector = mi_upright_detector(geometry);
  int pixels[2] = {detector.columns, detector.rows};
  double worst = 0;
  for (int v = 0; v < geometry->views; v++) {
    MiCamera camera = mi_camera_on_grid(&geometry->cameras[v], grid);
    const double *depth = camera.matrix[2], *column = form_of(&camera, &detector, MI_COLUMN);
    double nearest = depth[3];
    for (int axis = 0; axis < 3; axis++)
      nearest -= fabs(depth[axis]) * grid->size[axis] / 2;
    nearest = MAX(nearest, fabs(depth[3]) / 16);
    // The parts of column and depth that go with z are dropped.
    double drift = MAX(MAX(fabs(column[MI_Z]), fabs(column[MI_Z] - pixels[0] * depth[MI_Z])),
                       fabs(pixels[1] * depth[MI_Z]));
    // A cut is put at one row, however far it reaches across its column.
    gboolean is_flipped = FALSE;
    MiUprightView view = mi_upright_view(geometry, &detector, v, grid, &is_flipped);
    double error = drift * grid->size[MI_Z] / 2 / nearest + fabs(view.skew) / 2;
    worst = isfinite(error) && view.rise > 0 ? MAX(worst, error) : INFINITY;
  }
  return worst;
}

gboolean mi_upright_is_layered(const MiUprightView *view, const MiUprightDetector *detector,
                               const MiGrid *grid) {
  if (detector->rows != grid->size[MI_Z])
    return FALSE;
  for (int corner = 0; corner < 4; corner++) {
    double x = ((corner & 1) - 0.5) * grid->size[MI_X];
    double y = ((corner >> 1) - 0.5) * grid->size[MI_Y];
    double s = view->along[0] * x + view->along[1] * y;
    double depth = view->centre_depth + view->perspective * s;
    double column = (view->across[0] * x + view->across[1] * y + view->across[2]) / depth;
    double bottom = view->horizon + view->skew * column + (view->base + view->climb * s) / depth;
    double top = bottom + view->rise * grid->size[MI_Z] / depth;
    if (detector->rows == 1 ? !(bottom <= 0.5 && top >= 0.5)
                            : !(fabs(bottom) + fabs(top - detector->rows) < SAME_ROW))
      return FALSE;
  }
  return TRUE;
}
