#include "base/image.h"

#include "base/memory.h"
#include "base/parallel.h"

#include <math.h>

MiImage *mi_image_new(const MiGrid *grid, GError **error) {
  if (!mi_grid_check(grid, error))
    return NULL;
  float *values = mi_allocate(mi_grid_count(grid), sizeof(float), _("The image"), error);
  if (!values)
    return NULL;
  MiImage *image = g_atomic_rc_box_new0(MiImage);
  *image = (MiImage){.grid = *grid, .values = values, .grid_known = TRUE};
  return image;
}

MiImage *mi_image_ref(MiImage *image) {
  return g_atomic_rc_box_acquire(image);
}

static void clear_image(gpointer data) {
  MiImage *image = data;
  g_free(image->values);
  g_free(image->unit);
}

void mi_image_unref(MiImage *image) {
  g_atomic_rc_box_release_full(image, clear_image);
}

float mi_image_sample(const MiImage *image, const double position[3]) {
  const MiGrid *grid = &image->grid;
  int index[3][2];
  double weight[3][2];
  for (int axis = 0; axis < 3; axis++) {
    int last = grid->size[axis] - 1;
    double place = mi_grid_index(grid, axis, position[axis]);
    if (!(place >= -0.5 && place <= last + 0.5))
      return 0;
    place = CLAMP(place, 0, last);
    index[axis][0] = (int)place;
    index[axis][1] = MIN(index[axis][0] + 1, last);
    weight[axis][1] = place - index[axis][0];
    weight[axis][0] = 1 - weight[axis][1];
  }
  double sum = 0;
  for (int corner = 0; corner < 8; corner++) {
    int x = corner & 1, y = (corner >> 1) & 1, z = corner >> 2;
    sum += weight[MI_X][x] * weight[MI_Y][y] * weight[MI_Z][z] *
           image->values[mi_grid_offset(grid, index[MI_X][x], index[MI_Y][y], index[MI_Z][z])];
  }
  return (float)sum;
}

typedef struct {
  const MiImage *source;
  MiImage *target;
} Resampling;

static void resample_slices(gsize first, gsize end, guint thread, gpointer data) {
  const Resampling *job = data;
  const MiGrid *grid = &job->target->grid;
  for (int z = (int)first; z < (int)end; z++)
    for (int y = 0; y < grid->size[MI_Y]; y++)
      for (int x = 0; x < grid->size[MI_X]; x++) {
        double position[3] = {mi_grid_position(grid, MI_X, x), mi_grid_position(grid, MI_Y, y),
                              mi_grid_position(grid, MI_Z, z)};
        job->target->values[mi_grid_offset(grid, x, y, z)] = mi_image_sample(job->source, position);
      }
}

MiImage *mi_image_resample(const MiImage *image, const MiGrid *grid, GError **error) {
  MiImage *target = mi_image_new(grid, error);
  if (!target)
    return NULL;
  target->unit = g_strdup(image->unit);
  mi_parallel_for(grid->size[MI_Z], 1, resample_slices, &(Resampling){image, target});
  return target;
}
