// The plain C projectors against the OpenCL kernels, and what double precision must give besides.
#include "compute/host.h"
#include "operators/ct/scenes.h"
#include "operators/pet/projector.h"

#include <math.h>

#define N_LINES 3000
#define PER_RING 16
#define RINGS 5
#define SINGLE_TOLERANCE 1e-4
#define DOUBLE_TOLERANCE 1e-13

static const MiGrid grid = {{23, 19, 11}, {2.1, 2.6, 2.9}, {1.3, -2.2, 0.7}};
static const float one_line[6] = {-100, -21.3F, -6.1F, 100, 19.4F, 8.7F};
static MiCompute *plain, *device;

static void assert_alike(const MiBuffer *found, const MiBuffer *expected) {
  g_autofree float *a = mi_test_read(found), *b = mi_test_read(expected);
  g_assert_cmpfloat(mi_test_relative_max(a, b, mi_vector_length(found)), <, SINGLE_TOLERANCE);
}

enum {
  FORWARD,
  BACK,
  EXPECTED,
  RATIO,
  N_RESULTS
};

// Of every pass, from the same vectors on any context.
static GPtrArray *apply(MiOperator *op) {
  MiCompute *compute = op->compute;
  gsize n = op->range_length;
  GPtrArray *results = g_ptr_array_new_with_free_func((GDestroyNotify)mi_buffer_unref);
  for (int i = 0; i < N_RESULTS; i++)
    g_ptr_array_add(results, mi_vector_new_filled(
                                 compute, i == BACK || i == RATIO ? op->domain_length : n, NAN));
  g_autoptr(MiBuffer) image = mi_test_random_vector(compute, op->domain_length, 1, 0, 1);
  g_autoptr(MiBuffer) data = mi_test_random_vector(compute, n, 2, 0, 3);
  g_autoptr(MiBuffer) factors = mi_test_random_vector(compute, n, 3, 0.5, 1);
  g_autoptr(MiBuffer) background = mi_test_random_vector(compute, n, 4, 1, 2);
  mi_operator_forward(op, results->pdata[FORWARD], image);
  mi_operator_adjoint(op, results->pdata[BACK], data);
  mi_operator_ratio_pass(op, results->pdata[RATIO], image,
                         &(MiRatioTerms){data, factors, background, results->pdata[EXPECTED]});
  mi_test_finish(compute);
  return results;
}

// mi_assert_adjoint() reads the vectors in single precision.
static void assert_adjoint_in_double(MiOperator *op) {
  g_autoptr(MiBuffer) x = mi_test_random_vector(plain, op->domain_length, 5, -1, 1);
  g_autoptr(MiBuffer) y = mi_test_random_vector(plain, op->range_length, 6, -1, 1);
  g_autoptr(MiBuffer) forward = mi_vector_dup(y), back = mi_vector_dup(x);
  mi_operator_forward(op, forward, x);
  mi_operator_adjoint(op, back, y);
  g_assert_cmpfloat(fabs(mi_vector_dot(forward, y) - mi_vector_dot(x, back)), <,
                    DOUBLE_TOLERANCE * sqrt(mi_vector_dot(forward, forward) * mi_vector_dot(y, y)));
}

// Takes over both. The second round has other batches, and must not differ by a bit.
static void assert_stands_in(MiOperator *in_c, MiOperator *in_opencl) {
  g_autoptr(GPtrArray) found = apply(in_c), again = apply(in_c), expected = apply(in_opencl);
  for (int i = 0; i < N_RESULTS; i++) {
    assert_alike(found->pdata[i], expected->pdata[i]);
    gsize bytes = mi_buffer_stored_bytes(found->pdata[i]);
    g_assert_cmpmem(mi_vector_doubles(found->pdata[i]), bytes, mi_vector_doubles(again->pdata[i]),
                    bytes);
  }
  assert_adjoint_in_double(in_c);
  mi_operator_unref(in_c);
  mi_operator_unref(in_opencl);
}

static const MiPetModel pet_models[] = {
    {MI_PET_JOSEPH},
    {MI_PET_SIDDON, .clip_cylinder = TRUE},
    {MI_PET_SIDDON, .rays = 2, .crystal = {3.4, 2.9}},
};

// Some end inside the image, and some miss it. Where a piece or a plane lies at the very end of a
// TOF window rounding decides, so the Gaussian is cut only where it has died away.
static void test_lines(void) {
  static float ends[6 * N_LINES], sigmas[N_LINES], offsets[N_LINES];
  static gint16 bins[N_LINES];
  MiRandom random = mi_random_new(1, 0);
  for (int line = 0; line < N_LINES; line++) {
    for (int i = 0; i < 6; i++)
      ends[6 * line + i] = (float)mi_random_between(&random, -45, 45);
    sigmas[line] = (float)mi_random_between(&random, 4, 12);
    offsets[line] = (float)mi_random_between(&random, -10, 10);
    bins[line] = (gint16)mi_random_below(&random, 3);
  }
  for (gsize i = 0; i < G_N_ELEMENTS(pet_models); i++)
    for (MiTofKind kind = MI_TOF_NONE; kind <= MI_TOF_SINOGRAM; kind++) {
      g_test_message("model %zu, TOF kind %d", i, kind);
      MiLines lines = {kind == MI_TOF_NONE ? N_LINES : N_LINES / 10, ends,
                       .tof = {kind, 0, 5, 3, 14, sigmas, offsets, bins}};
      assert_stands_in(mi_pet_lines_new(plain, &grid, &pet_models[i], &lines),
                       mi_pet_lines_new(device, &grid, &pet_models[i], &lines));
    }
}

static void test_rings(void) {
  float detectors[RINGS * PER_RING][3];
  guint32 chords[PER_RING][2];
  guint16 ring_pairs[RINGS * RINGS][2];
  for (int id = 0; id < RINGS * PER_RING; id++) {
    int ring = id / PER_RING;
    double angle = 0.1 + 2 * G_PI * id / PER_RING;
    detectors[id][MI_X] = (float)(45 * cos(angle));
    detectors[id][MI_Y] = (float)(45 * sin(angle));
    detectors[id][MI_Z] = 5.8F * (float)(ring - 2);
  }
  for (int i = 0; i < PER_RING; i++) {
    chords[i][0] = i;
    chords[i][1] = (i + 6 + i % 3) % PER_RING;
  }
  for (int i = 0; i < RINGS * RINGS; i++) {
    ring_pairs[i][0] = i % RINGS;
    ring_pairs[i][1] = i / RINGS;
  }
  MiRingLines lines = {*detectors, RINGS * PER_RING, PER_RING,     *chords,
                       PER_RING,   *ring_pairs,      RINGS * RINGS};
  for (gsize i = 0; i < G_N_ELEMENTS(pet_models); i++)
    assert_stands_in(mi_pet_rings_new(plain, &grid, &pet_models[i], &lines),
                     mi_pet_rings_new(device, &grid, &pet_models[i], &lines));
}

// Rays along every axis are steepest in some view. From 12 mm the source is inside the volume.
static void test_ct(void) {
  for (int i = 0; i < 6; i++) {
    MiOrbit orbit = scene_orbit(i < 2 ? MI_BEAM_PARALLEL : MI_BEAM_CONE, 21, 18, 7, 3);
    orbit.roll = 0.4;
    orbit.first_angle = 0.1;
    orbit.source_axis = i < 4 ? 200 : 12;
    g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
    scene_tilt(geometry, 1);
    MiCtModel model = {i % 2 == 0 ? MI_CT_SIDDON : MI_CT_JOSEPH, .rays = 1 + i % 3};
    g_test_message("case %d", i);
    assert_stands_in(mi_ct_projector_new(plain, &grid, geometry, &model),
                     mi_ct_projector_new(device, &grid, geometry, &model));
  }
}

// The line enters and leaves through the faces of x.
static void test_chord_to_the_last_digits(void) {
  double span[3];
  for (int axis = 0; axis < 3; axis++)
    span[axis] = (double)one_line[3 + axis] - one_line[axis];
  double chord = mi_grid_extent(&grid, MI_X) * hypot(hypot(span[0], span[1]), span[2]) / span[0];
  g_autoptr(MiBuffer) ones = mi_vector_new_filled(plain, mi_grid_count(&grid), 1);
  g_autoptr(MiBuffer) found = mi_vector_new(plain, 1);
  for (gsize i = 0; i < G_N_ELEMENTS(pet_models); i += 2) {
    g_autoptr(MiOperator) op =
        mi_pet_lines_new(plain, &grid, &pet_models[i], &(MiLines){1, one_line});
    mi_operator_forward(op, found, ones);
    g_assert_cmpfloat_with_epsilon(mi_vector_doubles(found)[0] / chord, 1, DOUBLE_TOLERANCE);
  }
}

static void test_unusable_lines_give_zero(void) {
  const float ends[][6] = {{1, 2, 3, 1, 2, 3},          {NAN, 0, 0, 50, 1, 1},
                           {-INFINITY, 0, 0, 50, 1, 1}, {-50, 1, 1, 50, 1, 1},
                           {-50, 1, 1, 50, 1, 1},       {-50, 1, 1, 50, 1, 1}};
  MiLines lines = {G_N_ELEMENTS(ends), *ends,
                   .tof = {MI_TOF_CONTINUOUS, .cut = 3, .sigmas = (float[]){5, 5, 5, 0, 5, 5},
                           .offsets = (float[]){0, 0, 0, 0, NAN, 1e30F}}};
  for (gsize i = 0; i < G_N_ELEMENTS(pet_models); i++) {
    g_autoptr(MiOperator) op = mi_pet_lines_new(plain, &grid, &pet_models[i], &lines);
    g_autoptr(GPtrArray) results = apply(op);
    g_assert_cmpfloat(mi_vector_sum(results->pdata[FORWARD]), ==, 0);
    g_assert_cmpfloat(mi_vector_sum(results->pdata[BACK]), ==, 0);
  }
}

// Takes over `op`.
static void assert_refused(MiOperator *op, const char *words) {
  g_autoptr(MiBuffer) image = mi_vector_new_filled(plain, op->domain_length, 1);
  g_autoptr(MiBuffer) data = mi_vector_new(plain, op->range_length);
  mi_operator_forward(op, data, image);
  g_autoptr(GError) error = NULL;
  mi_compute_finish(plain, &error);
  mi_assert_error_mentions(&error, words, NULL);
  mi_operator_unref(op);
}

static void test_refusals(void) {
  const guint32 ids[] = {0, 1};
  MiLines line = {1, one_line};
  assert_refused(mi_pet_lines_new(plain, &grid, &(MiPetModel){MI_PET_VOLUME}, &line), "“volume”");
  assert_refused(mi_pet_lines_new(plain, &grid, pet_models, &(MiLines){1, NULL, ids, one_line, 1}),
                 "detector");
  assert_refused(mi_pet_rings_new(plain, &grid, pet_models,
                                  &(MiRingLines){one_line, 2, 2, ids, 1, (guint16[]){0, 1}, 1}),
                 "detector");
  assert_refused(mi_pet_lines_new(plain, &grid, pet_models,
                                  &(MiLines){1, one_line, .tof = {MI_TOF_CONTINUOUS}}),
                 "resolution");
  MiOrbit orbit = scene_orbit(MI_BEAM_CONE, 4, 4, 2, 3);
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  assert_refused(mi_ct_projector_new(plain, &grid, geometry, &(MiCtModel){MI_CT_FOOTPRINT}),
                 "“tt”");

  g_autoptr(GCancellable) stop = g_cancellable_new();
  g_cancellable_cancel(stop);
  mi_compute_set_cancellable(device, stop);
  assert_refused(mi_pet_lines_new(plain, &grid, pet_models, &line), "cancelled");
  mi_compute_set_cancellable(device, NULL);
}

static void test_fbp(void) {
  for (MiBeam beam = MI_BEAM_CONE; beam <= MI_BEAM_PARALLEL; beam++) {
    MiOrbit orbit = scene_orbit(beam, 30, 16, 26, 2.5);
    g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
    g_autoptr(GPtrArray) images = g_ptr_array_new_with_free_func((GDestroyNotify)mi_buffer_unref);
    for (int i = 0; i < 2; i++) {
      g_autoptr(MiBuffer) data =
          scene_measure(i == 0 ? plain : device, &scene_phantom, geometry, 1);
      g_ptr_array_add(images,
                      scene_fbp(data, &grid, geometry, (MiRampFilter){MI_WINDOW_HANN, 1}, NULL));
    }
    assert_alike(images->pdata[0], images->pdata[1]);
  }
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  device = mi_test_compute(MI_SHAPE_CPU);
  g_autoptr(MiCompute) context = plain = mi_compute_new_plain(device);
  g_test_add_func("/plain/lines", test_lines);
  g_test_add_func("/plain/rings", test_rings);
  g_test_add_func("/plain/ct", test_ct);
  g_test_add_func("/plain/fbp", test_fbp);
  g_test_add_func("/plain/chord-to-the-last-digits", test_chord_to_the_last_digits);
  g_test_add_func("/plain/unusable-lines", test_unusable_lines_give_zero);
  g_test_add_func("/plain/refusals", test_refusals);
  return g_test_run();
}
