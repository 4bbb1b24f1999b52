#include "app/screens/raw-file.h"

#include "io/format.h"
#include "pet/simulate.h"
#include "support/testing.h"

#include <math.h>

#define SECONDS 120
#define TIME_CONSTANT 35.0
#define BLOCK 8
#define N_PARTS 3

static const MiScannerLayout layout = {
    .per_ring = 192,
    .rings = 2 * BLOCK,
    .layers = 1,
    .max_ring_difference = 2 * BLOCK - 1,
    .min_separation = 48,
    .per_block = BLOCK,
    .axial_length = 64,
    .radius = 125,
    .crystal_width = 4,
    .crystal_height = 4,
    .crystal_depth = 10,
};

static const MiSolid water = {MI_SOLID_CYLINDER, 0.0096, {0}, {70, 70, 40}};
static const MiSolid spheres[] = {
    {MI_SOLID_ELLIPSOID, 1, {MI_FADING_CENTRE, 0}, {14, 14, 14}},
    {MI_SOLID_ELLIPSOID, 1, {MI_FILLING_CENTRE, 0}, {16, 16, 16}},
};

// Of the water and the two spheres: their shares of the events at that time.
static int draw_part(GRand *random, double seconds) {
  double left = exp(-seconds / TIME_CONSTANT), fading = 0.25 * left, filling = 0.15 * (1 - left);
  double chance = g_rand_double(random);
  return chance < fading ? 1 : chance < fading + filling ? 2 : 0;
}

static void append_hit(GString *text, const MiScanner *scanner, guint32 id, int event,
                       double seconds) {
  MiDetector detector = mi_scanner_detector(scanner, id);
  const float *place = mi_scanner_position(scanner, id);
  char time[G_ASCII_DTOSTR_BUF_SIZE];
  g_string_append_printf(text, " 0 %d 0 0.0 0.0 0.0 %s 0.511", event,
                         g_ascii_formatd(time, sizeof time, "%.14e", seconds));
  for (int axis = 0; axis < 3; axis++)
    g_string_append_printf(text, " %lde-2", lroundf(100 * place[axis]));
  g_string_append_printf(text, " 0 %d %d 0 %d 0 0 0 0 0 0.0 0.0", detector.position / BLOCK,
                         detector.ring / BLOCK,
                         detector.position % BLOCK + BLOCK * (detector.ring % BLOCK));
}

const char *mi_write_raw_file(int counts) {
  g_autoptr(MiScanner) scanner = mi_scanner_new("Ring", &layout, NULL, NULL, NULL);
  g_autoptr(MiBinning) binning = mi_binning_new(scanner, NULL);
  const MiPhantom body = {&water, 1}, parts[N_PARTS] = {body, {&spheres[0], 1}, {&spheres[1], 1}};
  MiEvents *events[N_PARTS];
  for (int part = 0; part < N_PARTS; part++)
    events[part] = mi_simulate_events(
        &(MiSimulation){&parts[part], &body, .counts = counts, .tof_fwhm = 400, .seed = part},
        binning, NULL, NULL, NULL);

  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(GString) text = g_string_new("");
  double seconds = 0;
  for (int i = 0; i < counts && seconds < SECONDS; i++) {
    const MiEvents *part = events[draw_part(random, seconds)];
    append_hit(text, scanner, part->pairs[2 * (gsize)i], i, seconds + 1e-12 * part->tof[i]);
    append_hit(text, scanner, part->pairs[2 * (gsize)i + 1], i, seconds);
    g_string_append_c(text, '\n');
    double rate = 0.88 * counts / SECONDS * (1 + 0.3 * exp(-seconds / TIME_CONSTANT));
    seconds -= log(1 - g_rand_double(random)) / rate;
  }
  for (int part = 0; part < N_PARTS; part++)
    mi_events_unref(events[part]);

  MiGrid grid = {.size = {40, 40, 16}, .voxel = {4, 4, 4}};
  g_autoptr(MiImage) map = mi_phantom_draw(&body, &grid, 2, NULL);
  map->unit = g_strdup("1/mm");
  g_assert_true(mi_image_write(mi_test_path("mumap.nii"), map, NULL));
  return mi_test_file("phantomCoincidences.dat", text->str, (gssize)text->len);
}
