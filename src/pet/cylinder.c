#include "pet/cylinder.h"

#include "base/parallel.h"

#include <math.h>

#define RADII 256
#define AZIMUTHS 128

typedef struct {
  MiImage *image;
  double radius, half_length;
  double walls[RADII + 1][AZIMUTHS]; // across the axis, from a point to the wall
} Cylinder;

// In each azimuth, lines are seen up to the slope at which one photon passes an end. Directions
// are uniform in the sine of the elevation, and those that fall are the rising ones reversed.
static double probability(const Cylinder *cylinder, const double *walls, double z) {
  double sum = 0;
  for (int azimuth = 0; azimuth < AZIMUTHS; azimuth++) {
    double run = MAX(walls[azimuth] / (cylinder->half_length - z),
                     walls[AZIMUTHS - 1 - azimuth] / (cylinder->half_length + z));
    sum += 1 / sqrt(1 + run * run);
  }
  return sum / AZIMUTHS;
}

static void fill_slices(gsize first, gsize end, guint thread, gpointer data) {
  const Cylinder *cylinder = data;
  const MiGrid *grid = &cylinder->image->grid;
  for (int slice = (int)first; slice < (int)end; slice++) {
    double z = mi_grid_position(grid, MI_Z, slice), profile[RADII + 1];
    if (fabs(z) >= cylinder->half_length)
      continue;
    for (int i = 0; i <= RADII; i++)
      profile[i] = probability(cylinder, cylinder->walls[i], z);
    for (int y = 0; y < grid->size[MI_Y]; y++)
      for (int x = 0; x < grid->size[MI_X]; x++) {
        double place = RADII / cylinder->radius *
                       hypot(mi_grid_position(grid, MI_X, x), mi_grid_position(grid, MI_Y, y));
        if (place >= RADII)
          continue;
        int i = (int)place;
        cylinder->image->values[mi_grid_offset(grid, x, y, slice)] =
            (float)(profile[i] + (place - i) * (profile[i + 1] - profile[i]));
      }
  }
}

MiImage *mi_cylinder_sensitivity(const MiGrid *grid, double radius, double length, GError **error) {
  if (!(radius > 0 && length > 0 && isfinite(radius + length)))
    return mi_fail_null(error, MI_ERROR_SETTING,
                        _("The cylinder’s radius and length must be above 0."));
  MiImage *image = mi_image_new(grid, error);
  if (!image)
    return NULL;
  g_autofree Cylinder *cylinder = g_new(Cylinder, 1);
  cylinder->image = image;
  cylinder->radius = radius;
  cylinder->half_length = length / 2;
  for (int i = 0; i <= RADII; i++)
    for (int azimuth = 0; azimuth < AZIMUTHS; azimuth++) {
      double r = radius * i / RADII, angle = G_PI * (azimuth + 0.5) / AZIMUTHS;
      cylinder->walls[i][azimuth] = sqrt(radius * radius - pow(r * sin(angle), 2)) - r * cos(angle);
    }
  mi_parallel_for(grid->size[MI_Z], 1, fill_slices, cylinder);
  return image;
}
