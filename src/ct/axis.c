#include "ct/axis.h"

#include "ct/trajectory.h"

#include <math.h>

// A pixel's height over its width.
static double pixel_aspect(const MiCtGeometry *geometry) {
  MiCameraParts parts;
  mi_camera_decompose(&geometry->cameras[0], geometry->beam, &parts);
  return parts.focal[MI_COLUMN] / parts.focal[MI_ROW];
}

double mi_ct_axis_slope(const MiCtGeometry *geometry, double roll) {
  return tan(roll) * pixel_aspect(geometry);
}

MiCtAxis mi_ct_geometry_axis(const MiCtGeometry *geometry, double row) {
  double columns[2] = {0};
  for (int view = 0; view < geometry->views; view++)
    for (int below = 0; below < 2; below++) {
      const MiCamera *camera = &geometry->cameras[view];
      double pixel[2];
      mi_camera_project(camera, (double[]){0, 0, mi_camera_axis_height(camera, row + below)},
                        pixel);
      columns[below] += pixel[MI_COLUMN] / geometry->views;
    }
  // Rounded, so that the sums' last digits do not pass for a roll.
  double roll = atan((columns[1] - columns[0]) / pixel_aspect(geometry));
  return (MiCtAxis){round(columns[0] * 1e8) / 1e8, row, fabs(roll) < 1e-9 ? 0 : roll};
}

MiCtGeometry *mi_ct_geometry_move_axis(const MiCtGeometry *geometry, const MiCtAxis *axis) {
  MiCtAxis old = mi_ct_geometry_axis(geometry, axis->row);
  double c = cos(axis->roll - old.roll), s = sin(axis->roll - old.roll);
  double aspect = pixel_aspect(geometry);
  const double map[2][3] = {
      {c, s * aspect, axis->column - c * old.column - s * aspect * old.row},
      {-s / aspect, c, axis->row + s / aspect * old.column - c * old.row},
  };
  MiCtGeometry *moved = mi_ct_geometry_copy(geometry);
  for (int view = 0; view < moved->views; view++)
    mi_camera_remap(&moved->cameras[view], map);
  return moved;
}
