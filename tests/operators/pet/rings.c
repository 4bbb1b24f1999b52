// Ring lines against the plain definition, on scanners and grids that take every branch.
#include "suites.h"

#include <math.h>

#define PER_RING 22
#define LAYERS 2

typedef struct {
  const char *name;
  int rings, slices;
  double pitch, slice, shift; // `shift` moves the grid along z
  double gap;                 // after every third ring
  gboolean strays;            // some detectors are out of place
} Layout;

static const Layout layouts[] = {
    {"half the pitch", 14, 27, 3.3, 1.65},
    {"rings on faces", 9, 18, 4, 2},
    {"outer rings on the image's faces", 5, 12, 3.75, 1.25},
    {"one slice a ring, shifted", 9, 11, 2.5, 2.5, 0.7},
    {"no fit", 6, 11, 3.1, 1.87, 0.3},
    {"gaps", 9, 24, 3, 1.5, 0.2, 1.1},
    {"a short image", 9, 7, 4, 2, 3.1},
    {"one slice", 4, 1, 4, 5, 0.9},
    {"steep", 6, 26, 21, 5.25, 0.4},
    {"strays", 5, 9, 4, 2, 0.3, 0, TRUE},
    {"one ring", 1, 3, 4, 2},
};

static float *place_detectors(const Layout *layout, MiRandom *random) {
  float *detectors = g_new(float, 3 * PER_RING * LAYERS * layout->rings), *at = detectors;
  double start = mi_random_uniform(random);
  for (int layer = 0; layer < LAYERS; layer++)
    for (int ring = 0; ring < layout->rings; ring++)
      for (int i = 0; i < PER_RING; i++, at += 3) {
        double angle = start + 2 * G_PI * i / PER_RING, radius = 27 + 6 * layer;
        int gaps = ring / 3;
        at[MI_X] = radius * cos(angle);
        at[MI_Y] = radius * sin(angle);
        at[MI_Z] = (ring - (layout->rings - 1) / 2.0) * layout->pitch + gaps * layout->gap;
        if (layout->strays && mi_random_below(random, 20) == 0)
          at[mi_random_below(random, 3)] += 0.8F;
      }
  return detectors;
}

static float *list_ends(const MiRingLines *lines) {
  float *ends = g_new(float, 6 * lines->n_chords * lines->n_ring_pairs), *at = ends;
  for (gsize c = 0; c < lines->n_chords; c++)
    for (gsize p = 0; p < 2 * lines->n_ring_pairs; p++) {
      gsize id = lines->chords[2 * c + p % 2] + lines->ring_stride * lines->ring_pairs[p];
      for (int axis = 0; axis < 3; axis++)
        *at++ = lines->detectors[3 * id + axis];
    }
  return ends;
}

// All ring pairs of random chords.
typedef struct {
  MiRingLines lines;
  float *detectors, *ends;
  guint32 *chords;
  guint16 *ring_pairs;
} Histogram;

static void histogram_clear(Histogram *histogram) {
  g_free(histogram->detectors);
  g_free(histogram->ends);
  g_free(histogram->chords);
  g_free(histogram->ring_pairs);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Histogram, histogram_clear)

static Histogram random_histogram(const Layout *layout, gsize n_chords, MiRandom random) {
  float *detectors = place_detectors(layout, &random);
  guint32 *chords = g_new0(guint32, 2 * n_chords);
  for (gsize i = 0; i < 2 * n_chords; i++)
    chords[i] = mi_random_below(&random, PER_RING) +
                PER_RING * layout->rings * mi_random_below(&random, LAYERS);
  chords[3] = (chords[2] + PER_RING / 2 - 1) % PER_RING; // surely meets the image
  // Lines along the axis, unless they would end on a sampling plane, where rounding decides.
  if (layout->shift != 0)
    chords[1] = chords[0];
  gsize n_pairs = (gsize)layout->rings * layout->rings;
  guint16 *ring_pairs = g_new(guint16, 2 * n_pairs);
  for (gsize p = 0; p < n_pairs; p++) {
    ring_pairs[2 * p] = layout->rings - 1 - p % layout->rings;
    ring_pairs[2 * p + 1] = p / layout->rings;
  }
  MiRingLines lines = {
      detectors, (gsize)PER_RING * LAYERS * layout->rings, PER_RING, chords, n_chords, ring_pairs,
      n_pairs};
  return (Histogram){lines, detectors, list_ends(&lines), chords, ring_pairs};
}

static MiOperator *make_rings(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                              gconstpointer lines) {
  return mi_pet_rings_new(compute, grid, model, lines);
}

static void check_layout(MiCompute *compute, MiPetModel model, MiTof tof, guint index,
                         gsize n_chords) {
  const Layout *layout = &layouts[index];
  g_test_message("%s", layout->name);
  // Every other image reaches past the detectors.
  double side = index % 2 == 0 ? 1.7 : 3.7;
  MiGrid grid = {
      {19, 16, layout->slices}, {side, side * 1.15, layout->slice}, {1.3, -2.2, layout->shift}};
  model.clip_cylinder = index % 3 == 2;
  g_auto(Histogram) histogram =
      random_histogram(layout, n_chords, mi_random_new(index, model.kernel));
  histogram.lines.tof = tof;
  g_autoptr(MiOperator) op = mi_pet_rings_new(compute, &grid, &model, &histogram.lines);
  MiLines lines = {n_chords * histogram.lines.n_ring_pairs, histogram.ends, .tof = tof};
  assert_matches_plain(op, &grid, &model, &lines, 1e-4);
  assert_slabs_add_up(compute, &grid, &model, make_rings, &histogram.lines, 2 + index % 5);
}

static void check_model(MiCompute *compute, MiPetModel model) {
  MiTof sinogram = {MI_TOF_SINOGRAM, .sigma = 4, .cut = 3, .n_bins = 4, .bin_width = 11};
  for (guint index = 0; index < G_N_ELEMENTS(layouts); index++) {
    check_layout(compute, model, (MiTof){MI_TOF_NONE}, index, model.rays > 1 ? 5 : 14);
    if (index % 4 == 0 && index >= (guint)model.rays)
      check_layout(compute, model, sinogram, index, 3);
  }
}

static void test_siddon(MiCompute *compute) {
  check_model(compute, (MiPetModel){MI_PET_SIDDON});
}

static void test_many_rays(MiCompute *compute) {
  check_model(compute, (MiPetModel){MI_PET_SIDDON, .rays = 3, .crystal = {3.4, 2.9}});
}

static void test_joseph(MiCompute *compute) {
  check_model(compute, (MiPetModel){MI_PET_JOSEPH});
}

static void test_tube(MiCompute *compute) {
  check_layout(compute, (MiPetModel){MI_PET_VOLUME, .crystal = {3, 3}}, (MiTof){MI_TOF_NONE}, 4, 3);
}

// Long chords, large families and several batches, which the plain definition is too slow for.
static void test_same_as_lines(void) {
  static const Layout layout = {"long", 24, 47, 0.5, 0.25};
  MiCompute *compute = mi_test_compute(MI_SHAPE_CPU);
  g_auto(Histogram) histogram = random_histogram(&layout, 200, mi_random_new(1, 0));
  MiLines lines = {histogram.lines.n_chords * histogram.lines.n_ring_pairs, histogram.ends};
  for (int round = 0; round < 4; round++) {
    MiGrid grid = {{130, 117, layout.slices},
                   {0.26, 0.28, layout.slice * (round < 2 ? 1 : 1.03)},
                   {0.3, -0.2}};
    MiPetModel model = {round % 2 == 0 ? MI_PET_SIDDON : MI_PET_JOSEPH};
    g_autoptr(MiOperator) fast = mi_pet_rings_new(compute, &grid, &model, &histogram.lines);
    g_autoptr(MiOperator) slow = mi_pet_lines_new(compute, &grid, &model, &lines);
    g_autoptr(MiBuffer) buffer = mi_test_random_vector(compute, fast->domain_length, 1, 0, 1);
    g_autofree float *image = mi_test_read(buffer);
    g_autofree float *found = project(fast, image);
    g_autofree float *expected = project(slow, image);
    g_assert_cmpfloat(mi_test_relative_max(found, expected, lines.count), <, 1e-4);
    g_autofree float *found_back = back_project(fast, expected);
    g_autofree float *expected_back = back_project(slow, expected);
    g_assert_cmpfloat(mi_test_relative_l2(found_back, expected_back, fast->domain_length), <, 1e-4);
  }
}

void add_rings_tests(void) {
  g_test_add_func("/rings/same-as-lines", test_same_as_lines);
  mi_test_add_shapes("/rings/siddon", test_siddon);
  mi_test_add_shapes("/rings/many-rays", test_many_rays);
  mi_test_add_shapes("/rings/joseph", test_joseph);
  mi_test_add_shapes("/rings/tube", test_tube);
}
