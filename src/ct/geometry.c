#include "ct/geometry.h"

#include "ct/vector3.h"

#include <string.h>

// Rows closer to one plane than this sine describe no camera.
#define LEAST_SINE 1e-9

double mi_camera_project(const MiCamera *camera, const double point[3], double pixel[2]) {
  double depth = mi_dot3(camera->matrix[2], point) + camera->matrix[2][3];
  for (int side = 0; side < 2; side++)
    pixel[side] = (mi_dot3(camera->matrix[side], point) + camera->matrix[side][3]) / depth;
  return depth;
}

// The point whose scalar products with a, b and c are `values`, by Cramer's rule.
static void solve(double point[3], const double *a, const double *b, const double *c,
                  const double values[3]) {
  double bc[3], ca[3], ab[3];
  mi_cross3(bc, b, c);
  mi_cross3(ca, c, a);
  mi_cross3(ab, a, b);
  for (int i = 0; i < 3; i++)
    point[i] = (values[0] * bc[i] + values[1] * ca[i] + values[2] * ab[i]) / mi_dot3(a, bc);
}

void mi_camera_ray(const MiCamera *camera, MiBeam beam, const double pixel[2], double start[3],
                   double step[3]) {
  const double(*m)[4] = camera->matrix;
  if (beam == MI_BEAM_CONE) {
    solve(start, m[0], m[1], m[2], (double[]){-m[0][3], -m[1][3], -m[2][3]});
    solve(step, m[0], m[1], m[2], (double[]){pixel[MI_COLUMN], pixel[MI_ROW], 1});
    return;
  }
  mi_cross3(step, m[0], m[1]);
  mi_normalise3(step);
  solve(start, m[0], m[1], step,
        (double[]){pixel[MI_COLUMN] - m[0][3], pixel[MI_ROW] - m[1][3], 0});
}

void mi_camera_decompose(const MiCamera *camera, MiBeam beam, MiCameraParts *parts) {
  const double(*m)[4] = camera->matrix;
  for (int side = 0; side < 2; side++) {
    parts->principal[side] = beam == MI_BEAM_CONE ? mi_dot3(m[side], m[2]) : m[side][3];
    mi_step3(parts->axes[side], m[side], -parts->principal[side], m[2]);
    parts->focal[side] = mi_normalise3(parts->axes[side]);
  }
  mi_camera_ray(camera, beam, parts->principal, parts->source, parts->direction);
}

void mi_camera_remap(MiCamera *camera, const double map[2][3]) {
  for (int i = 0; i < 4; i++) {
    double old[3] = {camera->matrix[0][i], camera->matrix[1][i], camera->matrix[2][i]};
    for (int side = 0; side < 2; side++)
      camera->matrix[side][i] = mi_dot3(map[side], old);
  }
}

// FALSE where the numbers describe no camera.
static gboolean normalise(MiCamera *camera, MiBeam beam) {
  double(*m)[4] = camera->matrix;
  if (beam == MI_BEAM_PARALLEL)
    m[2][3] = 1;
  double scale = beam == MI_BEAM_CONE ? copysign(mi_length3(m[2]), m[2][3]) : 1;
  for (int row = 0; row < 3; row++)
    for (int i = 0; i < 4; i++) {
      m[row][i] /= scale;
      if (!isfinite(m[row][i]))
        return FALSE;
    }
  double normal[3];
  mi_cross3(normal, m[0], m[1]);
  double volume = beam == MI_BEAM_CONE ? fabs(mi_dot3(normal, m[2])) : mi_length3(normal);
  return volume > LEAST_SINE * mi_length3(m[0]) * mi_length3(m[1]);
}

MiCtGeometry *mi_ct_geometry_new(MiBeam beam, int columns, int rows, int views) {
  MiCtGeometry geometry = {beam, columns, rows, views, g_new0(MiCamera, views)};
  return g_atomic_rc_box_dup(sizeof geometry, &geometry);
}

MiCtGeometry *mi_ct_geometry_from_matrices(MiBeam beam, int columns, int rows, int views,
                                           const double *numbers, GError **error) {
  gsize each = beam == MI_BEAM_CONE ? 12 : 8;
  g_autoptr(MiCtGeometry) geometry = mi_ct_geometry_new(beam, columns, rows, views);
  for (int view = 0; view < views; view++) {
    memcpy(geometry->cameras[view].matrix, numbers + view * each, each * sizeof *numbers);
    if (!normalise(&geometry->cameras[view], beam))
      return mi_fail_null(error, MI_ERROR_FORMAT,
                          _("The matrix of view %d describes no camera: its rows must be finite "
                            "and independent."),
                          view);
  }
  return g_steal_pointer(&geometry);
}

MiCtGeometry *mi_ct_geometry_ref(MiCtGeometry *geometry) {
  return g_atomic_rc_box_acquire(geometry);
}

static void clear_geometry(gpointer geometry) {
  g_free(((MiCtGeometry *)geometry)->cameras);
}

void mi_ct_geometry_unref(MiCtGeometry *geometry) {
  g_atomic_rc_box_release_full(geometry, clear_geometry);
}

MiCtGeometry *mi_ct_geometry_subset(const MiCtGeometry *geometry, int first, int stride) {
  MiCtGeometry *subset = mi_ct_geometry_new(geometry->beam, geometry->columns, geometry->rows,
                                            (geometry->views - first + stride - 1) / stride);
  for (int view = 0; view < subset->views; view++)
    subset->cameras[view] = geometry->cameras[first + view * stride];
  return subset;
}

MiCtGeometry *mi_ct_geometry_copy(const MiCtGeometry *geometry) {
  return mi_ct_geometry_subset(geometry, 0, 1);
}

static MiCtGeometry *remapped(const MiCtGeometry *geometry, const double map[2][3], int columns,
                              int rows) {
  MiCtGeometry *copy = mi_ct_geometry_copy(geometry);
  copy->columns = columns;
  copy->rows = rows;
  for (int view = 0; view < copy->views; view++)
    mi_camera_remap(&copy->cameras[view], map);
  return copy;
}

MiCtGeometry *mi_ct_geometry_crop(const MiCtGeometry *geometry, const MiDetectorWindow *window) {
  double map[2][3] = {{0}};
  for (int side = 0; side < 2; side++) {
    map[side][side] = 1.0 / window->bin[side];
    map[side][2] = -(window->first[side] + (window->bin[side] - 1) / 2.0) / window->bin[side];
  }
  return remapped(geometry, (const double(*)[3])map, window->size[MI_COLUMN], window->size[MI_ROW]);
}

gboolean mi_ct_geometry_is_sideways(const MiCtGeometry *geometry) {
  double balance = 0;
  for (int view = 0; view < geometry->views; view++) {
    MiCameraParts parts;
    mi_camera_decompose(&geometry->cameras[view], geometry->beam, &parts);
    balance += fabs(parts.axes[MI_COLUMN][MI_Z]) - fabs(parts.axes[MI_ROW][MI_Z]);
  }
  return balance > geometry->views / 2.0;
}

MiCtGeometry *mi_ct_geometry_transpose(const MiCtGeometry *geometry) {
  return remapped(geometry, (const double[2][3]){{0, 1, 0}, {1, 0, 0}}, geometry->rows,
                  geometry->columns);
}
