#include "ct/simulate.h"

#include "base/parallel.h"
#include "ct/vector3.h"

typedef struct {
  const MiPhantom *phantom;
  const MiCtGeometry *geometry;
  float *values;
} Job;

// The pixels, as first and last column and row, that the solid's bounding box can cover.
static void find_shadow(const MiSolid *solid, const MiCamera *camera, const int size[2],
                        int shadow[2][2]) {
  double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
  double reach = hypot(solid->half_size[MI_X], solid->half_size[MI_Y]);
  for (int corner = 0; corner < 8; corner++) {
    double point[3], pixel[2];
    for (int axis = 0; axis < 3; axis++)
      point[axis] = solid->centre[axis] +
                    (corner >> axis & 1 ? 1 : -1) * (axis == MI_Z ? solid->half_size[MI_Z] : reach);
    gboolean in_front = mi_camera_project(camera, point, pixel) > 0;
    for (int side = 0; side < 2; side++) {
      low[side] = fmin(low[side], in_front ? pixel[side] : 0);
      high[side] = fmax(high[side], in_front ? pixel[side] : size[side]);
    }
  }
  for (int side = 0; side < 2; side++) {
    shadow[side][0] = (int)fmin(fmax(floor(low[side]), 0), size[side]);
    shadow[side][1] = (int)fmax(fmin(ceil(high[side]), size[side] - 1), -1);
  }
}

static double integrate_pixel(const MiSolid *solid, const MiCamera *camera, MiBeam beam, int column,
                              int row) {
  // A rotated grid: no two of the rays share a column or a row.
  static const double offsets[4][2] = {
      {-0.375, -0.125}, {0.125, -0.375}, {0.375, 0.125}, {-0.125, 0.375}};
  double reach = mi_length3(solid->centre) + mi_length3(solid->half_size), sum = 0;
  for (int ray = 0; ray < 4; ray++) {
    double start[3], step[3], end[3];
    mi_camera_ray(camera, beam, (double[]){column + offsets[ray][0], row + offsets[ray][1]}, start,
                  step);
    mi_step3(end, start, mi_length3(start) + reach, step);
    if (beam == MI_BEAM_PARALLEL)
      mi_step3(start, start, -reach, step);
    sum += mi_phantom_integral(&(MiPhantom){solid, 1}, start, end);
  }
  return sum / 4;
}

static void simulate_views(gsize first, gsize end, guint thread, gpointer data) {
  const Job *job = data;
  const MiCtGeometry *geometry = job->geometry;
  for (gsize view = first; view < end; view++)
    for (guint i = 0; i < job->phantom->count; i++) {
      const MiSolid *solid = &job->phantom->solids[i];
      const MiCamera *camera = &geometry->cameras[view];
      int shadow[2][2];
      find_shadow(solid, camera, (int[]){geometry->columns, geometry->rows}, shadow);
      for (int row = shadow[MI_ROW][0]; row <= shadow[MI_ROW][1]; row++)
        for (int column = shadow[MI_COLUMN][0]; column <= shadow[MI_COLUMN][1]; column++)
          job->values[(view * geometry->rows + row) * geometry->columns + column] +=
              integrate_pixel(solid, camera, geometry->beam, column, row);
    }
}

MiArray *mi_ct_simulate(const MiPhantom *phantom, const MiCtGeometry *geometry, GError **error) {
  MiArray *projections = mi_array_new(
      MI_FLOAT32, 3, (gsize[]){geometry->views, geometry->rows, geometry->columns}, error);
  if (projections)
    mi_parallel_for(geometry->views, 1, simulate_views,
                    &(Job){phantom, geometry, projections->values});
  return projections;
}
