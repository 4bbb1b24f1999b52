#include "simulate/medium.h"

#include "base/parallel.h"
#include "ct/vector3.h"

// A voxel's mean is exact along x, and taken over this many lines along y and z.
#define LINES 4
#define STEPS_IN_A_VOXEL 2

MiMedium *mi_medium_new(void) {
  MiMedium *medium = g_new0(MiMedium, 1);
  medium->solids = g_array_new(FALSE, FALSE, sizeof(MiSolid));
  return medium;
}

void mi_medium_free(MiMedium *medium) {
  g_array_unref(medium->solids);
  g_clear_pointer(&medium->image, mi_image_unref);
  g_free(medium);
}

// Adds up the image along the line until the sum reaches `limit`, and says where it ended.
static double walk(const MiImage *image, const double start[3], const double end[3], double limit,
                   double *place) {
  const MiGrid *grid = &image->grid;
  MiSolid box = {MI_SOLID_BOX};
  double way[3], voxels = 0, enter = 0, leave = 0, sum = 0;
  for (int axis = 0; axis < 3; axis++) {
    box.centre[axis] = grid->centre[axis];
    box.half_size[axis] = mi_grid_extent(grid, axis) / 2;
    way[axis] = end[axis] - start[axis];
    voxels += fabs(way[axis]) / grid->voxel[axis];
  }
  *place = 0.5;
  if (!mi_solid_clip(&box, start, end, &enter, &leave))
    return 0;
  int steps = (int)ceil(STEPS_IN_A_VOXEL * voxels * (leave - enter));
  double step = (leave - enter) / steps, length = step * mi_length3(way);
  for (int i = 0; i < steps && sum < limit; i++) {
    double position[3];
    *place = enter + (i + 0.5) * step;
    mi_step3(position, start, *place, way);
    sum += length * mi_image_sample(image, position);
  }
  return sum;
}

double mi_image_integral(const MiImage *image, const double start[3], const double end[3]) {
  double place = 0;
  return image ? walk(image, start, end, INFINITY, &place) : 0;
}

double mi_image_reach(const MiImage *image, const double start[3], const double end[3],
                      double amount) {
  double place = 0;
  walk(image, start, end, amount, &place);
  return place;
}

typedef struct {
  const MiMedium *medium;
  MiImage *image;
  double factor;
} Drawing;

// Adds each voxel's mean along one line through its row.
static void add_line(const Drawing *drawing, double y, double z, double *sums) {
  const MiGrid *grid = &drawing->image->grid;
  int width = grid->size[MI_X];
  double start[3] = {mi_grid_position(grid, MI_X, -0.5), y, z};
  double end[3] = {mi_grid_position(grid, MI_X, width - 0.5), y, z};
  MiPhantom phantom = mi_medium_solids(drawing->medium);
  for (const MiSolid *solid = phantom.solids; solid < phantom.solids + phantom.count; solid++) {
    double enter = 0, leave = 0;
    if (!mi_solid_clip(solid, start, end, &enter, &leave))
      continue;
    for (int x = (int)(enter * width); x < width && x < leave * width; x++)
      sums[x] += solid->value * (MIN(leave * width, x + 1) - MAX(enter * width, x));
  }
  for (int x = 0; drawing->medium->image && x < width; x++)
    sums[x] += mi_image_integral(drawing->medium->image,
                                 (double[]){mi_grid_position(grid, MI_X, x - 0.5), y, z},
                                 (double[]){mi_grid_position(grid, MI_X, x + 0.5), y, z}) /
               grid->voxel[MI_X];
}

static void draw_rows(gsize first, gsize end, guint thread, gpointer data) {
  const Drawing *drawing = data;
  const MiGrid *grid = &drawing->image->grid;
  for (gsize row = first; row < end; row++) {
    int y = (int)(row % grid->size[MI_Y]), z = (int)(row / grid->size[MI_Y]);
    g_autofree double *sums = g_new0(double, grid->size[MI_X]);
    for (int j = 0; j < LINES; j++)
      for (int k = 0; k < LINES; k++)
        add_line(drawing, mi_grid_position(grid, MI_Y, y + (j + 0.5) / LINES - 0.5),
                 mi_grid_position(grid, MI_Z, z + (k + 0.5) / LINES - 0.5), sums);
    for (int x = 0; x < grid->size[MI_X]; x++)
      drawing->image->values[mi_grid_offset(grid, x, y, z)] =
          (float)(drawing->factor * sums[x] / (LINES * LINES));
  }
}

MiImage *mi_medium_draw(const MiMedium *medium, const MiGrid *grid, double factor, GError **error) {
  MiImage *image = mi_image_new(grid, error);
  if (image)
    mi_parallel_for((gsize)grid->size[MI_Y] * grid->size[MI_Z], 32, draw_rows,
                    &(Drawing){medium, image, factor});
  return image;
}
