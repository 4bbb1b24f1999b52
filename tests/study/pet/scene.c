#include "study/pet/scene.h"

#include "io/pet/scanner-file.h"
#include "study/study.h"

#include <math.h>

const MiScannerLayout ring_layout = {
    .per_ring = 96,
    .rings = 6,
    .layers = 1,
    .max_ring_difference = 5,
    .min_separation = 20,
    .per_block = 4,
    .axial_length = 48,
    .radius = 100,
    .crystal_width = 6.4,
    .crystal_height = 7,
    .crystal_depth = 10,
};
MiBinning *ring;
float *efficiencies;

#define BODY(value) \
  { \
    MI_SOLID_CYLINDER, value, {4, -3, 0}, { \
      50, 50, 100 \
    } \
  }
static const MiSolid solids[] = {
    BODY(1), {MI_SOLID_CYLINDER, 3, {25, 15, 0}, {14, 14, 100}}, BODY(WATER_PER_MM)};
const MiPhantom body_alone = {solids, 1}, body_with_rod = {solids, 2}, water = {solids + 2, 1};

MiHistogram *simulate_exact(MiSimulation simulation, MiSimulationScales *scales) {
  simulation.noiseless = TRUE;
  simulation.counts = simulation.counts > 0 ? simulation.counts : 1e6;
  return mi_simulate_histogram(&simulation, ring, scales, NULL, NULL);
}

MiEvents *simulate_list(MiSimulation simulation, MiSimulationScales *scales) {
  MiEvents *events = mi_simulate_events(&simulation, ring, scales, NULL, NULL);
  g_clear_pointer(&events->background, g_free);
  return events;
}

MiScan *load_study(const char *words) {
  g_autoptr(MiSettings) settings = mi_settings_new();
  g_autoptr(GPtrArray) known = mi_study_all_settings(&mi_modality_pet);
  g_auto(GStrv) pairs = g_strsplit_set(words, " =", -1);
  for (guint i = 0; pairs[i] && pairs[i + 1]; i += 2) {
    gboolean is_file = mi_setting_list_find(known, pairs[i])->kind == MI_SETTING_FILE;
    mi_settings_set(settings, pairs[i],
                    !*pairs[i + 1] ? NULL
                    : is_file      ? mi_test_path(pairs[i + 1])
                                   : pairs[i + 1]);
  }
  g_autoptr(GError) error = NULL;
  MiScan *scan = mi_scan_load(settings, NULL, NULL, &error);
  g_assert_no_error(error);
  g_assert_null(scan->missing);
  return scan;
}

void save(const char *name, MiPetData data) {
  g_autoptr(GError) error = NULL;
  data.scanner = data.scanner ? data.scanner : ring->scanner;
  mi_pet_data_write(mi_test_path(name), &data, NULL, &error);
  g_assert_no_error(error);
}

void save_drawing(const char *name, const MiPhantom *phantom, double offset, double scale,
                  double shift) {
  g_autoptr(MiImage) image = mi_phantom_draw(phantom, &(MiGrid){{65, 65, 9}, {2, 2, 8}}, 3, NULL);
  image->grid.centre[MI_X] = shift;
  for (gsize i = 0; i < mi_grid_count(&image->grid); i++)
    image->values[i] = (float)(offset + scale * image->values[i]);
  g_assert_true(mi_image_write(mi_test_path(name), image, NULL));
}

double disc_mean(const MiImage *image, double x, double y, double radius) {
  const MiGrid *grid = &image->grid;
  double sum = 0, count = 0;
  for (gsize i = 0; i < mi_grid_count(grid); i++) {
    int column = (int)(i % grid->size[MI_X]), row = (int)(i / grid->size[MI_X] % grid->size[MI_Y]);
    int slice = (int)(i / grid->size[MI_X] / grid->size[MI_Y]);
    gboolean inside = slice >= 2 && slice < grid->size[MI_Z] - 2 &&
                      hypot(mi_grid_position(grid, MI_X, column) - x,
                            mi_grid_position(grid, MI_Y, row) - y) < radius;
    sum += inside ? image->values[i] : 0;
    count += inside;
  }
  return sum / count;
}

double assert_body_with_rod(const MiImage *image, double tolerance) {
  double middle = disc_mean(image, -8, -8, 14), edge = disc_mean(image, -10, -33, 10);
  double contrast = disc_mean(image, 25, 15, 8) / middle;
  g_test_message("middle %g, edge / middle %.3f, rod / middle %.3f", middle, edge / middle,
                 contrast);
  g_assert_cmpfloat_with_epsilon(edge / middle, 1, tolerance);
  g_assert_cmpfloat_with_epsilon(contrast / 4, 1, tolerance);
  return middle;
}

double level_of(const char *name, double tolerance) {
  g_autoptr(MiImage) image = read_image(name);
  return assert_body_with_rod(image, tolerance);
}

static void draw_efficiencies(void) {
  guint32 count = ring->scanner->n_detectors;
  MiRandom random = mi_random_new(7, 0);
  efficiencies = g_new(float, count);
  double sum = 0, squares = 0;
  for (guint32 id = 0; id < count; id++) {
    MiDetector detector = mi_scanner_detector(ring->scanner, id);
    MiRandom block = mi_random_new(8, detector.position / 4 * 2 + detector.ring / 3);
    efficiencies[id] = (float)(mi_random_normal(&random) + mi_random_normal(&block));
    sum += efficiencies[id];
    squares += efficiencies[id] * efficiencies[id];
  }
  double mean = sum / count, deviation = sqrt(squares / count - mean * mean);
  for (guint32 id = 0; id < count; id++)
    efficiencies[id] = (float)(1 + 0.15 * (efficiencies[id] - mean) / deviation);
}

void set_up_scene(void) {
  g_autoptr(MiScanner) scanner = mi_scanner_new("ring", &ring_layout, NULL, NULL, NULL);
  ring = mi_binning_new(scanner, NULL);
  g_assert_true(mi_scanner_write(mi_test_path("ring.json"), scanner, NULL));
  draw_efficiencies();
  save_drawing("ct.nii", &body_alone, -1000, 1000, 0);
}
