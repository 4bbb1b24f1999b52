#include "base/phantom.h"

#include "base/parallel.h"

#include <math.h>

// Into the frame where the solid is the unit ball, cylinder or cube.
static void to_unit_frame(double local[3], const MiSolid *solid, const double position[3]) {
  double x = position[MI_X] - solid->centre[MI_X], y = position[MI_Y] - solid->centre[MI_Y];
  double cosine = solid->turn == 0 ? 1 : cos(solid->turn);
  double sine = solid->turn == 0 ? 0 : sin(solid->turn);
  local[MI_X] = (cosine * x + sine * y) / solid->half_size[MI_X];
  local[MI_Y] = (cosine * y - sine * x) / solid->half_size[MI_Y];
  local[MI_Z] = (position[MI_Z] - solid->centre[MI_Z]) / solid->half_size[MI_Z];
}

// The leading axes that are round together; each later one is bounded on its own.
static int round_axes(const MiSolid *solid) {
  return solid->kind == MI_SOLID_ELLIPSOID ? 3 : solid->kind == MI_SOLID_CYLINDER ? 2 : 1;
}

// Narrows [enter, leave] to where |p + t (q - p)|² <= 1 over `n_axes` axes.
static gboolean clip_to_ball(const double *p, const double *q, int n_axes, double *enter,
                             double *leave) {
  double a = 0, b = 0, c = -1;
  for (int axis = 0; axis < n_axes; axis++) {
    a += (q[axis] - p[axis]) * (q[axis] - p[axis]);
    b += (q[axis] - p[axis]) * p[axis];
    c += p[axis] * p[axis];
  }
  if (a < 1e-18)
    return c <= 0;
  double discriminant = b * b - a * c;
  if (discriminant <= 0)
    return FALSE;
  *enter = MAX(*enter, (-b - sqrt(discriminant)) / a);
  *leave = MIN(*leave, (-b + sqrt(discriminant)) / a);
  return *enter < *leave;
}

gboolean mi_solid_clip(const MiSolid *solid, const double start[3], const double end[3],
                       double *enter, double *leave) {
  double p[3], q[3];
  to_unit_frame(p, solid, start);
  to_unit_frame(q, solid, end);
  *enter = 0;
  *leave = 1;
  gboolean hit = clip_to_ball(p, q, round_axes(solid), enter, leave);
  for (int axis = round_axes(solid); hit && axis < 3; axis++)
    hit = clip_to_ball(p + axis, q + axis, 1, enter, leave);
  return hit;
}

// The sum of each solid's value times its share of the segment.
static double mean_along(const MiPhantom *phantom, const double start[3], const double end[3]) {
  double sum = 0, enter = 0, leave = 0;
  for (guint i = 0; i < phantom->count; i++)
    if (mi_solid_clip(&phantom->solids[i], start, end, &enter, &leave))
      sum += phantom->solids[i].value * (leave - enter);
  return sum;
}

double mi_phantom_value(const MiPhantom *phantom, const double position[3]) {
  return mean_along(phantom, position, position);
}

double mi_phantom_integral(const MiPhantom *phantom, const double start[3], const double end[3]) {
  double x = end[MI_X] - start[MI_X], y = end[MI_Y] - start[MI_Y], z = end[MI_Z] - start[MI_Z];
  return mean_along(phantom, start, end) * sqrt(x * x + y * y + z * z);
}

typedef struct {
  const MiPhantom *phantom;
  MiImage *image;
  int samples;
} Drawing;

static double voxel_mean(const Drawing *drawing, const int index[3]) {
  int samples = drawing->samples, total = samples * samples * samples;
  double sum = 0;
  for (int sample = 0; sample < total; sample++) {
    double position[3];
    for (int axis = 0, rest = sample; axis < 3; axis++, rest /= samples)
      position[axis] = mi_grid_position(&drawing->image->grid, axis,
                                        index[axis] + (rest % samples + 0.5) / samples - 0.5);
    sum += mi_phantom_value(drawing->phantom, position);
  }
  return sum / total;
}

static void draw_slices(gsize first, gsize end, guint thread, gpointer data) {
  const Drawing *drawing = data;
  const MiGrid *grid = &drawing->image->grid;
  for (int z = (int)first; z < (int)end; z++)
    for (int y = 0; y < grid->size[MI_Y]; y++)
      for (int x = 0; x < grid->size[MI_X]; x++)
        drawing->image->values[mi_grid_offset(grid, x, y, z)] =
            (float)voxel_mean(drawing, (int[]){x, y, z});
}

MiImage *mi_phantom_draw(const MiPhantom *phantom, const MiGrid *grid, int samples,
                         GError **error) {
  MiImage *image = mi_image_new(grid, error);
  if (image)
    mi_parallel_for(grid->size[MI_Z], 1, draw_slices, &(Drawing){phantom, image, samples});
  return image;
}
