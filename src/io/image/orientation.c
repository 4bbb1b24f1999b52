#include "io/image/orientation.h"

#include <math.h>

// A tilt counts once it moves the far end of an axis by this share of a voxel.
#define OBLIQUE_VOXELS 0.01
// A tilted image needs a larger grid, but not both this many voxels and this many times its own.
#define MANY_VOXELS (1 << 22)
#define MAX_GROWTH 256

static double step_length(const MiPlacement *placement, int stored_axis) {
  const double(*m)[4] = placement->matrix;
  return hypot(hypot(m[0][stored_axis], m[1][stored_axis]), m[2][stored_axis]);
}

// For each scanner axis, the stored axis that runs most nearly along it.
static void match_axes(const MiPlacement *placement, int along[3]) {
  static const int orders[6][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                   {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
  int best = 0;
  double best_score = 0;
  for (int order = 0; order < 6; order++) {
    double score = 1;
    for (int axis = 0; axis < 3; axis++)
      score *= fabs(placement->matrix[axis][orders[order][axis]]);
    if (score > best_score) {
      best = order;
      best_score = score;
    }
  }
  for (int axis = 0; axis < 3; axis++)
    along[axis] = orders[best][axis];
}

// The inverse of the 3 × 3 part, by cofactors. FALSE where the axes span no volume.
static gboolean invert(const MiPlacement *placement, double inverse[3][3]) {
  const double(*m)[4] = placement->matrix;
  double determinant = 0, scale = 1;
  for (int row = 0; row < 3; row++) {
    for (int column = 0; column < 3; column++) {
      int r1 = (row + 1) % 3, r2 = (row + 2) % 3, c1 = (column + 1) % 3, c2 = (column + 2) % 3;
      inverse[column][row] = m[r1][c1] * m[r2][c2] - m[r1][c2] * m[r2][c1];
    }
    determinant += m[row][0] * inverse[0][row];
    scale *= isfinite(m[row][3]) ? step_length(placement, row) : NAN;
  }
  for (int i = 0; i < 9; i++)
    inverse[i / 3][i % 3] /= determinant;
  return isfinite(scale) && fabs(determinant) > 1e-3 * scale;
}

// The grid that holds all stored voxels. Returns whether they lie on it.
static gboolean cover(MiGrid *grid, const int stored_size[3], const MiPlacement *placement,
                      const int along[3]) {
  gboolean aligned = TRUE;
  for (int axis = 0; axis < 3; axis++) {
    const double *row = placement->matrix[axis];
    double extent = 0;
    grid->voxel[axis] = step_length(placement, along[axis]);
    grid->centre[axis] = row[3];
    for (int stored = 0; stored < 3; stored++) {
      double reach = fabs(row[stored]) * stored_size[stored];
      extent += reach;
      grid->centre[axis] += row[stored] * (stored_size[stored] - 1) / 2;
      aligned &= stored == along[axis] || reach <= OBLIQUE_VOXELS * grid->voxel[axis];
    }
    grid->size[axis] = (int)MIN(round(extent / grid->voxel[axis]), MI_GRID_MAX_SIZE + 1);
  }
  return aligned;
}

static void reorder(MiImage *image, const MiImage *stored, const MiPlacement *placement,
                    const int along[3]) {
  const int *size = image->grid.size;
  gssize strides[3] = {1, stored->grid.size[0],
                       (gssize)stored->grid.size[0] * stored->grid.size[1]};
  gssize step[3], first = 0;
  for (int axis = 0; axis < 3; axis++) {
    step[axis] = strides[along[axis]];
    if (placement->matrix[axis][along[axis]] < 0) {
      first += step[axis] * (size[axis] - 1);
      step[axis] = -step[axis];
    }
  }
  float *out = image->values;
  for (int z = 0; z < size[MI_Z]; z++)
    for (int y = 0; y < size[MI_Y]; y++)
      for (int x = 0; x < size[MI_X]; x++)
        *out++ = stored->values[first + x * step[MI_X] + y * step[MI_Y] + z * step[MI_Z]];
}

static void resample(MiImage *image, const MiImage *stored, const MiPlacement *placement,
                     double inverse[3][3]) {
  const MiGrid *grid = &image->grid;
  for (gsize i = 0; i < mi_grid_count(grid); i++) {
    double index[3] = {0}, position[3];
    gsize rest = i;
    for (int axis = 0; axis < 3; rest /= grid->size[axis++]) {
      double offset = mi_grid_position(grid, axis, (double)(rest % grid->size[axis])) -
                      placement->matrix[axis][3];
      for (int k = 0; k < 3; k++)
        index[k] += inverse[k][axis] * offset;
    }
    for (int k = 0; k < 3; k++)
      position[k] = mi_grid_position(&stored->grid, k, index[k]);
    image->values[i] = mi_image_sample(stored, position);
  }
}

MiImage *mi_image_orient(const MiImage *stored, const MiPlacement *placement, const char *path,
                         const MiTask *task, GError **error) {
  double inverse[3][3];
  if (!invert(placement, inverse))
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("“%s” is damaged: its orientation matrix gives the voxels no volume."),
                        path);
  int along[3];
  match_axes(placement, along);
  MiGrid grid;
  gboolean aligned = cover(&grid, stored->grid.size, placement, along);
  if (mi_grid_count(&grid) > MAX(MANY_VOXELS, MAX_GROWTH * mi_grid_count(&stored->grid)))
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("“%s” is damaged: its orientation matrix spreads %zu voxels over %zu."),
                        path, mi_grid_count(&stored->grid), mi_grid_count(&grid));
  MiImage *image = mi_image_new(&grid, error);
  if (!image)
    return NULL;
  if (aligned) {
    reorder(image, stored, placement, along);
  } else {
    resample(image, stored, placement, inverse);
    mi_task_note(task, _("“%s” lies oblique to the scanner's axes, and was resampled onto them."),
                 path);
  }
  return image;
}
