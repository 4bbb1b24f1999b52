#include "pet/corrections/attenuation.h"

#include <math.h>

// The polyline through rising `xs`, continued past both ends.
static double follow(double x, const double *xs, const double *ys, gsize count) {
  gsize i = 1;
  while (i + 1 < count && x > xs[i])
    i++;
  return ys[i - 1] + (ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1]);
}

typedef struct {
  double per_cm[4];
} Curve;

static Curve curve_for(double kvp, double water) {
  static const double voltages[] = {80, 100, 120, 140};
  static const double at_1000[] = {0.1258, 0.1330, 0.1401, 0.1489};
  static const double at_3000[] = {0.1340, 0.1430, 0.15188, 0.16286};
  return (Curve){{0, water, follow(kvp, voltages, at_1000, 4), follow(kvp, voltages, at_3000, 4)}};
}

static double convert(const Curve *curve, double hounsfield) {
  static const double knots[] = {-1000, 0, 1000, 3000};
  return fmax(follow(hounsfield, knots, curve->per_cm, 4), 0);
}

MiImage *mi_attenuation_from_ct(const MiImage *ct, double kvp, double water, double voxel,
                                GError **error) {
  const MiGrid *fine = &ct->grid;
  MiGrid grid = *fine;
  int block[3];
  for (int axis = 0; axis < 3; axis++) {
    block[axis] = (int)CLAMP(floor(voxel / fine->voxel[axis]), 1, fine->size[axis]);
    grid.size[axis] = (fine->size[axis] + block[axis] - 1) / block[axis];
    grid.voxel[axis] *= block[axis];
    grid.centre[axis] += (mi_grid_extent(&grid, axis) - mi_grid_extent(fine, axis)) / 2;
  }
  MiImage *map = mi_image_new(&grid, error);
  if (!map)
    return NULL;
  map->unit = g_strdup("1/cm");
  Curve curve = curve_for(kvp, water);
  double share = 1.0 / block[MI_X] / block[MI_Y] / block[MI_Z];
  const float *value = ct->values;
  for (int z = 0; z < fine->size[MI_Z]; z++)
    for (int y = 0; y < fine->size[MI_Y]; y++) {
      float *row = map->values + mi_grid_offset(&grid, 0, y / block[MI_Y], z / block[MI_Z]);
      for (int x = 0; x < fine->size[MI_X]; x++)
        row[x / block[MI_X]] += (float)(share * convert(&curve, *value++));
    }
  return map;
}

// Air, fat, water, muscle, soft tissue, plastic, bone and aluminium.
double mi_attenuation_of_122_kev(double per_cm) {
  static const double at_122[] = {0.000175, 0.15143, 0.16060, 0.16721,
                                  0.16881,  0.23744, 0.31978, 0.41592};
  static const double at_511[] = {0.000104, 0.09135, 0.09607, 0.09994,
                                  0.10089,  0.13267, 0.17177, 0.22602};
  return follow(per_cm, at_122, at_511, G_N_ELEMENTS(at_122));
}
