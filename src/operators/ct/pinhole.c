#include "operators/ct/pinhole.h"

double mi_vec_invert(const MiVec rows[3], MiVec columns[3]) {
  double determinant = mi_vec_dot(rows[0], mi_vec_cross(rows[1], rows[2]));
  for (int i = 0; i < 3; i++)
    columns[i] = mi_vec_scale(1 / determinant, mi_vec_cross(rows[(i + 1) % 3], rows[(i + 2) % 3]));
  return determinant;
}

MiPinhole mi_pinhole(const MiCamera *camera, MiBeam beam) {
  MiVec rows[3], inverse[3], origin = {{0}};
  for (int i = 0; i < 3; i++)
    rows[i] = mi_vec_from(camera->matrix[i]);
  if (beam == MI_BEAM_PARALLEL)
    rows[2] = mi_vec_unit(mi_vec_cross(rows[0], rows[1]));
  double determinant = fabs(mi_vec_invert(rows, inverse));
  for (int i = 0; i < (beam == MI_BEAM_CONE ? 3 : 2); i++)
    origin = mi_vec_add(origin, -camera->matrix[i][3], inverse[i]);
  if (beam == MI_BEAM_PARALLEL)
    return (MiPinhole){{origin, inverse[0], inverse[1]}, {inverse[2]}, determinant};
  return (MiPinhole){{origin}, {inverse[2], inverse[0], inverse[1]}, determinant};
}

MiVec mi_camera_image(const MiCamera *camera, MiVec point) {
  MiVec image;
  for (int i = 0; i < 3; i++)
    image.at[i] = mi_vec_dot(mi_vec_from(camera->matrix[i]), point) + camera->matrix[i][3];
  return image;
}

MiCamera mi_camera_on_grid(const MiCamera *camera, const MiGrid *grid) {
  MiVec centre = mi_camera_image(camera, mi_vec_from(grid->centre));
  MiCamera moved;
  for (int i = 0; i < 3; i++) {
    for (int axis = 0; axis < 3; axis++)
      moved.matrix[i][axis] = camera->matrix[i][axis] * grid->voxel[axis];
    moved.matrix[i][3] = centre.at[i];
  }
  return moved;
}

MiVec mi_grid_corner(const MiGrid *grid, int corner, double inset) {
  MiVec position;
  for (int axis = 0; axis < 3; axis++)
    position.at[axis] = mi_grid_position(
        grid, axis, corner >> axis & 1 ? grid->size[axis] - 0.5 - inset : inset - 0.5);
  return position;
}
