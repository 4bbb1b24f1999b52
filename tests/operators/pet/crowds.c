// Thousands of lines at once: several bands and tiles, sums that many lines add to, lines that are
// skipped, and the memory of it all.
#include "suites.h"

#include <math.h>
#include <string.h>

#define N_LINES 30000
#define PER_RING 40
#define RINGS 9
#define N_DETECTORS (PER_RING * RINGS)
#define N_CHORDS (PER_RING * (PER_RING - 1) / 2)
#define N_RING_PAIRS (RINGS * RINGS)
#define RADIUS 60

static const MiGrid grid = {{37, 34, 21}, {1.7, 1.9, 2.1}, {1.3, -2.2, 0.4}};
static const MiPetModel siddon = {MI_PET_SIDDON}, joseph = {MI_PET_JOSEPH};

typedef struct {
  float ends[N_LINES][6], offsets[N_LINES];
  gint16 bins[N_LINES];
} Crowd;

// Lines in all directions through points of a cube of side 2 · `reach`.
static Crowd *crowd_new(double reach) {
  Crowd *crowd = g_new(Crowd, 1);
  MiRandom random = mi_random_new(7, 0);
  for (int i = 0; i < N_LINES; i++) {
    for (int axis = 0; axis < 3; axis++) {
      double point = mi_random_between(&random, -reach, reach);
      double direction = 200 * mi_random_normal(&random);
      crowd->ends[i][axis] = point - direction;
      crowd->ends[i][3 + axis] = point + direction;
    }
    crowd->offsets[i] = mi_random_between(&random, -15, 15);
    crowd->bins[i] = (gint16)mi_random_below(&random, 3);
  }
  return crowd;
}

// The Gaussian is just wide enough for the cubic of Siddon's continuous weights.
static MiLines lines_of(const Crowd *crowd, gsize count, MiTofKind kind) {
  return (MiLines){count, crowd->ends[0],
                   .tof = {kind, 10.4, 2.5, 3, 7, NULL, crowd->offsets, crowd->bins}};
}

typedef struct {
  float detectors[N_DETECTORS][3];
  guint32 chords[N_CHORDS][2];
  guint16 ring_pairs[N_RING_PAIRS][2];
} Scanner;

static MiRingLines all_lines_of(Scanner *scanner) {
  for (int i = 0; i < N_DETECTORS; i++) {
    int ring = i / PER_RING;
    double angle = 0.1 + 2 * G_PI * (i % PER_RING) / PER_RING;
    scanner->detectors[i][MI_X] = RADIUS * cos(angle);
    scanner->detectors[i][MI_Y] = RADIUS * sin(angle);
    scanner->detectors[i][MI_Z] = 5 * (ring - (RINGS - 1) / 2.0);
  }
  guint32 *ids = scanner->chords[0];
  for (guint32 a = 0; a < PER_RING; a++)
    for (guint32 b = 0; b < a; b++) {
      *ids++ = a;
      *ids++ = b;
    }
  for (int p = 0; p < N_RING_PAIRS; p++) {
    scanner->ring_pairs[p][0] = p / RINGS;
    scanner->ring_pairs[p][1] = p % RINGS;
  }
  return (MiRingLines){scanner->detectors[0],  N_DETECTORS, PER_RING, scanner->chords[0], N_CHORDS,
                       scanner->ring_pairs[0], N_RING_PAIRS};
}

static float *random_values(MiCompute *compute, gsize count) {
  g_autoptr(MiBuffer) values = mi_test_random_vector(compute, count, 1, 0.1, 1);
  return mi_test_read(values);
}

static void test_wide_gaussian(MiCompute *compute) {
  g_autofree Crowd *crowd = crowd_new(20);
  MiLines lines = lines_of(crowd, 60, MI_TOF_CONTINUOUS);
  for (int cut = FALSE; cut <= TRUE; cut++) {
    MiPetModel model = {MI_PET_SIDDON, .clip_cylinder = cut};
    g_autoptr(MiOperator) op = mi_pet_lines_new(compute, &grid, &model, &lines);
    assert_matches_plain(op, &grid, &model, &lines, 1e-4);
  }
}

typedef struct {
  float *forward, *back;
} Passes;

static void passes_clear(Passes *passes) {
  g_free(passes->forward);
  g_free(passes->back);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Passes, passes_clear)

static Passes run_both(MiShape shape, const MiPetModel *model, const MiLines *lines) {
  MiCompute *compute = mi_test_compute(shape);
  g_autoptr(MiOperator) op = mi_pet_lines_new(compute, &grid, model, lines);
  g_autofree float *values = random_values(compute, MAX(op->domain_length, op->range_length));
  return (Passes){project(op, values), back_project(op, values)};
}

static void test_sweep_as_single_lines(void) {
  g_autofree Crowd *crowd = crowd_new(30);
  for (int round = 0; round < 6; round++) {
    const MiPetModel *model = round % 2 == 0 ? &siddon : &joseph;
    MiLines lines = lines_of(crowd, N_LINES, round / 2);
    g_auto(Passes) swept = run_both(MI_SHAPE_CPU, model, &lines);
    g_auto(Passes) single = run_both(MI_SHAPE_GPU, model, &lines);
    g_assert_cmpfloat(mi_test_relative_l2(swept.forward, single.forward, N_LINES), <, 1e-4);
    g_assert_cmpfloat(mi_test_relative_l2(swept.back, single.back, mi_grid_count(&grid)), <, 1e-4);
  }
}

// The back-projection of a ratio pass.
static float *update(MiCompute *compute, const MiLines *lines) {
  g_autoptr(MiOperator) op = mi_pet_lines_new(compute, &grid, &siddon, lines);
  g_autoptr(MiBuffer) image = mi_test_random_vector(compute, op->domain_length, 1, 0.1, 1);
  g_autoptr(MiBuffer) back = mi_vector_dup(image), expected = mi_vector_new(compute, lines->count);
  mi_operator_ratio_pass(op, back, image, &(MiRatioTerms){.expected = expected});
  return mi_test_read(back);
}

static void reverse(Crowd *crowd) {
  for (int i = 0; i < N_LINES / 2; i++)
    for (int j = 0; j < 6; j++) {
      float kept = crowd->ends[i][j];
      crowd->ends[i][j] = crowd->ends[N_LINES - 1 - i][j];
      crowd->ends[N_LINES - 1 - i][j] = kept;
    }
}

static void test_cpu_repeats(void) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_CPU);
  g_autofree Crowd *crowd = crowd_new(20);
  MiLines lines = lines_of(crowd, N_LINES, MI_TOF_NONE);
  g_autofree float *first = update(compute, &lines);
  g_autofree float *second = update(compute, &lines);
  gsize bytes = mi_grid_count(&grid) * sizeof(float);
  g_assert_cmpmem(first, bytes, second, bytes);
}

// Turning the list round changes the order of the additions, as another run on a GPU would.
static void test_atomics(void) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_GPU);
  g_autofree Crowd *crowd = crowd_new(20);
  MiLines lines = lines_of(crowd, N_LINES, MI_TOF_NONE), few = lines_of(crowd, 40, MI_TOF_NONE);
  gsize voxels = mi_grid_count(&grid);
  for (MiAtomics asked = MI_ATOMICS_FLOAT; asked <= MI_ATOMICS_FIXED; asked++) {
    mi_compute_set_atomics(compute, asked);
    g_autoptr(MiOperator) op = mi_pet_lines_new(compute, &grid, &siddon, &few);
    assert_matches_plain(op, &grid, &siddon, &few, 1e-4);
    g_autofree float *first = update(compute, &lines);
    reverse(crowd);
    g_autofree float *second = update(compute, &lines);
    g_assert_cmpfloat(mi_test_relative_max(first, second, voxels), <, 1e-5);
    gboolean same_bits = memcmp((guint8 *)first, (guint8 *)second, voxels * sizeof(float)) == 0;
    g_assert_cmpint(same_bits, ==, mi_compute_atomics(compute) == MI_ATOMICS_FIXED);
  }
  mi_compute_set_atomics(compute, MI_ATOMICS_AUTO);
}

// Returns the share of the lines without weight that are skipped. All of them must expect exactly
// the background.
static double check_misses(MiOperator *op) {
  MiCompute *compute = op->compute;
  g_autoptr(MiBuffer) ones = mi_vector_new_filled(compute, op->domain_length, 1);
  g_autoptr(MiBuffer) background = mi_test_random_vector(compute, op->range_length, 2, 1, 2);
  g_autoptr(MiBuffer) expected = mi_vector_new_filled(compute, op->range_length, -1);
  g_autoptr(MiBuffer) back = mi_vector_dup(ones);
  mi_operator_ratio_pass(op, back, ones,
                         &(MiRatioTerms){.background = background, .expected = expected});
  g_autofree float *image = mi_test_read(ones);
  g_autofree float *lengths = project(op, image);
  g_autofree float *found = mi_test_read(expected);
  g_autofree float *wanted = mi_test_read(background);
  gsize misses = 0;
  for (gsize i = 0; i < op->range_length; i++) {
    misses += lengths[i] == 0;
    g_assert_true(lengths[i] > 0 || found[i] == wanted[i]);
  }
  g_assert_cmpuint(misses, >, op->range_length / 4);
  g_assert_cmpuint(misses, <, op->range_length);
  g_assert_cmpuint(mi_pet_skipped_lines(op), <=, misses);
  return (double)mi_pet_skipped_lines(op) / (double)misses;
}

static void test_listed_misses(MiCompute *compute) {
  g_autofree Crowd *crowd = crowd_new(70);
  for (MiTofKind kind = MI_TOF_NONE; kind <= MI_TOF_CONTINUOUS; kind++) {
    MiLines lines = lines_of(crowd, N_LINES, kind);
    g_autoptr(MiOperator) op = mi_pet_lines_new(compute, &grid, &siddon, &lines);
    g_assert_cmpfloat(check_misses(op), >, 0.9);
    lines.count = 100;
    g_autoptr(MiOperator) few = mi_pet_lines_new(compute, &grid, &siddon, &lines);
    assert_matches_plain(few, &grid, &siddon, &lines, 1e-4);
  }
}

// The image is narrow, and short and to one side, so that both chords and ring pairs miss it.
static void test_ring_misses(MiCompute *compute) {
  g_autofree Scanner *scanner = g_new(Scanner, 1);
  MiRingLines lines = all_lines_of(scanner);
  MiGrid small = {{12, 11, 4}, {2, 2, 2}, {3.1, -4.3, 9.2}};
  g_autoptr(MiOperator) op = mi_pet_rings_new(compute, &small, &siddon, &lines);
  g_assert_cmpfloat(check_misses(op), >, 0.9);
  // Nothing that is skipped has weight: the same lines in a list give the same values.
  g_autofree guint32 *pairs = g_new(guint32, 2 * op->range_length);
  for (gsize i = 0; i < 2 * op->range_length; i++)
    pairs[i] = scanner->chords[i / 2 / N_RING_PAIRS][i % 2] +
               PER_RING * scanner->ring_pairs[i / 2 % N_RING_PAIRS][i % 2];
  g_autoptr(MiOperator) listed =
      mi_pet_lines_new(compute, &small, &siddon,
                       &(MiLines){op->range_length, NULL, pairs, lines.detectors, N_DETECTORS});
  g_autofree float *image = random_values(compute, op->domain_length);
  g_autofree float *found = project(op, image);
  g_autofree float *expected = project(listed, image);
  g_assert_cmpfloat(mi_test_relative_max(found, expected, op->range_length), <, 1e-4);
}

static void assert_just_above(guint64 stated, guint64 found) {
  g_assert_cmpuint(stated, >=, found);
  g_assert_cmpfloat((double)stated, <, 1.2 * (double)found);
}

static void check_memory(MiOperator *op, MiPetMemory stated) {
  MiCompute *compute = op->compute;
  guint64 held = mi_compute_allocated(compute);
  g_assert_cmpuint(stated.held, >=, held);
  g_autoptr(MiBuffer) image = mi_vector_new_filled(compute, op->domain_length, 1);
  g_autoptr(MiBuffer) back = mi_vector_dup(image), data = mi_vector_new(compute, op->range_length);
  mi_operator_forward(op, data, image);
  mi_operator_ratio_pass(op, back, image, &(MiRatioTerms){.expected = data});
  mi_test_finish(compute);
  guint64 vectors = image->bytes + back->bytes + data->bytes;
  assert_just_above(stated.held + stated.shared, mi_compute_allocated(compute) - vectors);
  // The accumulator's own counts take a few pages.
  g_assert_cmpuint(stated.held + stated.shared + stated.passing + vectors + 32768, >=,
                   mi_compute_peak(compute));
  mi_operator_unref(op);
}

static void test_memory(MiCompute *shared) {
  const MiDevice *device = mi_compute_device(shared);
  MiShape shape = mi_compute_shape(shared);
  g_autofree Crowd *crowd = crowd_new(20);
  g_autofree Scanner *scanner = g_new(Scanner, 1);
  MiRingLines rings = all_lines_of(scanner);
  MiPetModel models[] = {siddon, {MI_PET_SIDDON, 2, {2, 2}}};
  for (int round = 0; round < 3; round++) {
    g_autoptr(MiCompute) compute = mi_compute_new(device, NULL, NULL);
    mi_compute_set_shape(compute, shape);
    const MiPetModel *model = &models[round % 2];
    MiLines lines = lines_of(crowd, N_LINES, round == 0 ? MI_TOF_CONTINUOUS : MI_TOF_NONE);
    if (round < 2)
      check_memory(mi_pet_lines_new(compute, &grid, model, &lines),
                   mi_pet_lines_memory(device, shape, &grid, model, &lines));
    else
      check_memory(mi_pet_rings_new(compute, &grid, model, &rings),
                   mi_pet_rings_memory(device, shape, &grid, model, &rings));
  }
}

void add_crowds_tests(void) {
  mi_test_add_shapes("/crowds/wide-gaussian", test_wide_gaussian);
  g_test_add_func("/crowds/sweep-as-single-lines", test_sweep_as_single_lines);
  g_test_add_func("/crowds/cpu-repeats", test_cpu_repeats);
  g_test_add_func("/crowds/atomics", test_atomics);
  mi_test_add_shapes("/crowds/listed-misses", test_listed_misses);
  mi_test_add_shapes("/crowds/ring-misses", test_ring_misses);
  mi_test_add_shapes("/crowds/memory", test_memory);
}
