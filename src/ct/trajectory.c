#include "ct/trajectory.h"

#include "ct/axis.h"

#include <math.h>

// A detector this far off the axis, as a share of its width, was moved to widen the field of view.
#define DELIBERATE_OFFSET 0.1

double *mi_ct_geometry_angles(const MiCtGeometry *geometry) {
  double *angles = g_new(double, geometry->views);
  for (int view = 0; view < geometry->views; view++) {
    MiCameraParts parts;
    mi_camera_decompose(&geometry->cameras[view], geometry->beam, &parts);
    double angle = geometry->beam == MI_BEAM_CONE
                       ? atan2(parts.source[MI_X], -parts.source[MI_Y])
                       : atan2(parts.axes[MI_COLUMN][MI_Y], parts.axes[MI_COLUMN][MI_X]);
    angles[view] =
        view == 0 ? angle : angles[view - 1] + remainder(angle - angles[view - 1], 2 * G_PI);
  }
  return angles;
}

double mi_camera_axis_height(const MiCamera *camera, double row) {
  const double(*m)[4] = camera->matrix;
  double height = (row * m[2][3] - m[1][3]) / (m[1][2] - row * m[2][2]);
  return isfinite(height) ? height : 0;
}

MiTrajectory mi_ct_geometry_trajectory(const MiCtGeometry *geometry) {
  int views = geometry->views;
  g_autofree double *angles = mi_ct_geometry_angles(geometry);
  MiTrajectory path = {angles[0], angles[views - 1], .low = INFINITY, .high = -INFINITY};
  double least = INFINITY, greatest = -INFINITY, middle_row = (geometry->rows - 1) / 2.0;
  for (int view = 0; view < views; view++) {
    const MiCamera *camera = &geometry->cameras[view];
    MiCameraParts parts;
    mi_camera_decompose(camera, geometry->beam, &parts);
    least = MIN(least, angles[view]);
    greatest = MAX(greatest, angles[view]);
    if (geometry->beam == MI_BEAM_CONE)
      path.source_axis += hypot(parts.source[MI_X], parts.source[MI_Y]) / views;
    double middle[3] = {0, 0, mi_camera_axis_height(camera, middle_row)}, pixel[2];
    double depth = fabs(mi_camera_project(camera, middle, pixel));
    for (int side = 0; side < 2; side++) {
      path.pitch[side] += depth / parts.focal[side] / views;
      double edge = mi_camera_axis_height(camera, side * geometry->rows - 0.5);
      path.low = MIN(path.low, edge);
      path.high = MAX(path.high, edge);
    }
  }
  path.arc = views > 1 ? (greatest - least) * views / (views - 1) : 0;
  path.rise = mi_camera_axis_height(&geometry->cameras[views - 1], middle_row) -
              mi_camera_axis_height(&geometry->cameras[0], middle_row);
  return path;
}

gboolean mi_trajectory_is_helical(const MiTrajectory *trajectory) {
  return fabs(trajectory->rise) > 0.1 * (trajectory->high - trajectory->low);
}

gboolean mi_trajectory_is_full_turn(const MiTrajectory *trajectory) {
  return trajectory->arc > 0.98 * 2 * G_PI;
}

static int voxel_count(double voxels) {
  return (int)fmin(fmax(round(voxels), 1), MI_GRID_MAX_SIZE);
}

MiGrid mi_ct_geometry_natural_grid(const MiCtGeometry *geometry) {
  MiTrajectory path = mi_ct_geometry_trajectory(geometry);
  double width = geometry->columns;
  double offset = fabs(mi_ct_geometry_axis(geometry, (geometry->rows - 1) / 2.0).column -
                       (geometry->columns - 1) / 2.0);
  if (mi_trajectory_is_full_turn(&path) && offset > DELIBERATE_OFFSET * width && offset < width)
    width += 2 * offset;
  double across = path.pitch[MI_COLUMN];
  double along = geometry->rows == 1 ? fmax(across, path.pitch[MI_ROW]) : path.pitch[MI_ROW];
  double middle = (path.low + path.high) / 2;
  return (MiGrid){
      .size = {voxel_count(width), voxel_count(width), voxel_count((path.high - path.low) / along)},
      .voxel = {across, across, along},
      .centre = {0, 0, fabs(middle) < 0.01 * along ? 0 : middle},
  };
}
