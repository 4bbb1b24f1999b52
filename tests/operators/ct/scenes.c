#include "scenes.h"

#include "ct/vector3.h"
#include "io/ct/den.h"

static const MiSolid solids[] = {
    {MI_SOLID_ELLIPSOID, 0.02, {1, -2, 0}, {33, 28, 22}, 0.3},
    {MI_SOLID_ELLIPSOID, 0.02, {14, 6, 3}, {9, 9, 9}},
    {MI_SOLID_BOX, -0.015, {-12, -8, -2}, {9, 6, 7}, 0.8},
};
const MiPhantom scene_phantom = {solids, G_N_ELEMENTS(solids)};

MiOrbit scene_orbit(MiBeam beam, int columns, int rows, int views, double pixel) {
  double pitch = beam == MI_BEAM_CONE ? 2 * pixel : pixel;
  return (MiOrbit){beam,
                   columns,
                   rows,
                   views,
                   .pixel = {pitch, pitch},
                   .source_axis = 200,
                   .source_detector = 400,
                   .step = 2 * G_PI / views};
}

void scene_tilt(MiCtGeometry *geometry, double angle) {
  for (int v = 0; v < geometry->views; v++)
    for (int i = 0; i < 3; i++) {
      double *row = geometry->cameras[v].matrix[i], y = row[MI_Y], z = row[MI_Z];
      row[MI_Y] = cos(angle) * y - sin(angle) * z;
      row[MI_Z] = sin(angle) * y + cos(angle) * z;
    }
}

static MiArray *read_den(const char *path, MiElement element) {
  g_autoptr(GError) error = NULL;
  MiArray *array = mi_den_read(path, &error);
  g_assert_no_error(error);
  g_assert_cmpint(array->element, ==, element);
  return array;
}

MiCtGeometry *scene_read_geometry(const char *path, int columns, int rows) {
  g_autoptr(MiArray) matrices = read_den(path, MI_FLOAT64);
  return mi_ct_geometry_from_matrices(MI_BEAM_CONE, columns, rows, (int)matrices->shape[0],
                                      matrices->values, NULL);
}

MiBuffer *scene_read_vector(MiCompute *compute, const char *path) {
  g_autoptr(MiArray) array = read_den(path, MI_FLOAT32);
  return mi_vector_new_from(compute, array->values, array->count);
}

static double integrate(const MiPhantom *phantom, const MiCamera *camera, MiBeam beam,
                        const double pixel[2]) {
  double origin[3], step[3], start[3], end[3];
  mi_camera_ray(camera, beam, pixel, origin, step);
  mi_step3(start, origin, beam == MI_BEAM_CONE ? 0 : -2000, step);
  mi_step3(end, origin, 2000, step);
  return mi_phantom_integral(phantom, start, end);
}

MiBuffer *scene_measure(MiCompute *compute, const MiPhantom *phantom, const MiCtGeometry *geometry,
                        int rays) {
  g_autofree float *values = g_new(float, mi_ct_geometry_count(geometry));
  float *value = values;
  for (int v = 0; v < geometry->views; v++)
    for (int row = 0; row < geometry->rows; row++)
      for (int column = 0; column < geometry->columns; column++) {
        double sum = 0;
        for (int i = 0; i < rays; i++)
          for (int j = 0; j < rays; j++)
            sum += integrate(
                phantom, &geometry->cameras[v], geometry->beam,
                (double[]){column + (i + 0.5) / rays - 0.5, row + (j + 0.5) / rays - 0.5});
        *value++ = sum / (rays * rays);
      }
  return mi_vector_new_from(compute, values, mi_ct_geometry_count(geometry));
}

MiBuffer *scene_project(const MiBuffer *volume, const MiGrid *grid, const MiCtGeometry *geometry,
                        MiCtModel model) {
  g_autoptr(MiOperator) op = mi_ct_projector_new(volume->compute, grid, geometry, &model);
  MiBuffer *data = mi_vector_new_filled(volume->compute, op->range_length, NAN);
  mi_operator_forward(op, data, volume);
  return data;
}

double scene_distance(const MiBuffer *found, const MiBuffer *expected) {
  g_assert_cmpuint(found->bytes, ==, expected->bytes);
  g_autofree float *a = mi_test_read(found), *b = mi_test_read(expected);
  double distance = mi_test_relative_l2(a, b, mi_vector_length(found));
  g_test_message("distance %.3g", distance);
  return distance;
}

MiBuffer *scene_cgls(MiOperator *op, const MiBuffer *data, int iterations) {
  MiBuffer *x = mi_vector_new_filled(op->compute, op->domain_length, 0);
  g_autoptr(MiBuffer) direction = mi_vector_dup(x), gradient = mi_vector_dup(x);
  g_autoptr(MiBuffer) residual = mi_vector_dup(data), projected = mi_vector_dup(data);
  double before = 1;
  for (int i = 0; i < iterations; i++) {
    mi_operator_adjoint(op, gradient, residual);
    double now = mi_vector_dot(gradient, gradient);
    mi_vector_combine(direction, 1, gradient, now / before, direction);
    mi_operator_forward(op, projected, direction);
    double step = now / mi_vector_dot(projected, projected);
    mi_vector_combine(x, 1, x, step, direction);
    mi_vector_combine(residual, 1, residual, -step, projected);
    before = now;
  }
  return x;
}

static void append_note(const char *sentence, gpointer notes) {
  g_string_append_printf(notes, "%s\n", sentence);
}

MiTask scene_listener(GString *notes) {
  return (MiTask){.note = append_note, .user_data = notes};
}

MiBuffer *scene_fbp(MiBuffer *data, const MiGrid *grid, const MiCtGeometry *geometry,
                    MiRampFilter filter, GString *notes) {
  g_autoptr(GError) error = NULL;
  MiTask task = scene_listener(notes);
  g_autoptr(MiInverse) fbp =
      mi_ct_fbp_new(data->compute, grid, geometry, data, &filter, notes ? &task : NULL, &error);
  g_assert_no_error(error);
  MiBuffer *image = mi_vector_new_filled(data->compute, mi_grid_count(grid), 0);
  for (guint part = 0; part < fbp->n_parts; part++)
    fbp->add_part(fbp, image, part);
  return image;
}
