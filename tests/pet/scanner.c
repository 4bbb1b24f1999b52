#include "pet/cylinder.h"
#include "pet/fixtures.h"

#include <math.h>

// The table of a generated scanner, with `extra` mm more between groups of `group` rings.
static MiScanner *as_table(const MiScanner *scanner, int group, double extra) {
  g_autofree float *lut = g_new(float, 6 * (gsize)scanner->n_detectors);
  for (gsize id = 0; id < scanner->n_detectors; id++) {
    int groups_before = mi_scanner_detector(scanner, id).ring / group;
    for (int axis = 0; axis < 3; axis++) {
      lut[6 * id + axis] = scanner->positions[3 * id + axis];
      lut[6 * id + 3 + axis] = scanner->directions[3 * id + axis];
    }
    lut[6 * id + MI_Z] += (float)(extra * groups_before);
  }
  MiScannerLayout layout = scanner->layout;
  layout.per_block = 0;
  return mi_scanner_new("table", &layout, lut, NULL, NULL);
}

static void test_blocks_are_inferred(void) {
  MiScannerLayout layout = pet_layout(48, 12, 8);
  g_autoptr(MiScanner) round = pet_scanner(layout);
  g_autoptr(MiScanner) seamless = as_table(round, 1, 0);
  g_assert_cmpint(seamless->block_positions, ==, 1);
  g_assert_cmpint(seamless->block_rings, ==, 1);

  layout.per_block = 6;
  g_autoptr(MiScanner) flat = pet_scanner(layout);
  g_autoptr(MiScanner) blocks = as_table(flat, 4, 1.5);
  g_assert_cmpint(blocks->block_positions, ==, 6);
  g_assert_cmpint(blocks->block_rings, ==, 4);
}

static void test_mask_is_apart_from_gaps(void) {
  MiScannerLayout layout = pet_layout(36, 2, 4);
  layout.gap_period = 9;
  g_autoptr(MiScanner) scanner = pet_scanner(layout);
  g_autoptr(MiScanner) same = mi_scanner_with_mask(scanner, scanner->active, 72, NULL);
  g_assert_null(same->mask);

  g_autofree guint8 *mask = g_memdup2(scanner->active, 72);
  mask[40] = 0;
  g_autoptr(MiScanner) masked = mi_scanner_with_mask(scanner, mask, 72, NULL);
  for (guint32 id = 0; id < 72; id++) {
    g_assert_cmpint(masked->mask[id], ==, id != 40);
    g_assert_cmpint(masked->active[id], ==, id != 40 && id % 9 != 0);
  }
  GError *error = NULL;
  g_assert_null(mi_scanner_with_mask(scanner, mask, 71, &error));
  mi_assert_error_mentions(&error, "71", "72", NULL);
}

static void test_impossible_layouts(void) {
  GError *error = NULL;
  MiScannerLayout layout = pet_layout(48, 4, 25);
  g_assert_null(mi_scanner_new("", &layout, NULL, NULL, &error));
  mi_assert_error_mentions(&error, "angle difference is 25", "24", NULL);
  layout.min_separation = 8;
  layout.per_block = 5;
  g_assert_null(mi_scanner_new("", &layout, NULL, NULL, &error));
  mi_assert_error_mentions(&error, "5", "48", NULL);
  layout.per_block = 6;
  layout.crystal_width = 5;
  g_assert_null(mi_scanner_new("", &layout, NULL, NULL, &error));
  mi_assert_error_mentions(&error, "do not fit", NULL);

  g_autoptr(MiScanner) odd = pet_scanner(pet_layout(47, 1, 8));
  g_assert_null(mi_binning_new(odd, &error));
  mi_assert_error_mentions(&error, "47", "even", NULL);
}

static void assert_no_line_in_a_face(const MiBinning *binning, const MiGrid *grid) {
  for (gsize chord = 0; chord < binning->n_chords; chord++)
    for (int axis = MI_X; mi_binning_chord_measured(binning, chord) && axis <= MI_Y; axis++) {
      double faces[2];
      for (int end = 0; end < 2; end++)
        faces[end] =
            0.5 + mi_grid_index(grid, axis,
                                mi_scanner_position(binning->scanner,
                                                    binning->chords[2 * chord + end])[axis]);
      if (fabs(faces[0] - faces[1]) < 1e-4 && faces[0] > -0.5 && faces[0] < grid->size[axis] + 0.5)
        g_assert_cmpfloat(fabs(remainder(faces[0], 1)), >, 5e-4);
    }
}

static void test_grid(void) {
  MiRandom random = mi_random_new(1, 0);
  for (int trial = 0; trial < 60; trial++) {
    int per_block = 1 + trial % 5,
        per_ring = 2 * per_block * (4 + (int)mi_random_below(&random, 20));
    MiScannerLayout layout =
        pet_layout(per_ring, 1 + trial % 7, 1 + (int)mi_random_below(&random, per_ring / 3));
    layout.per_block = per_block;
    layout.layers = 1 + trial % 2;
    g_autoptr(MiBinning) binning = pet_binning(layout);
    MiGrid grid = mi_scanner_grid(binning->scanner);
    g_assert_true(mi_grid_check(&grid, NULL));
    g_assert_cmpint(grid.size[MI_Z], ==, 2 * layout.rings - 1);
    for (int ring = 0; ring < layout.rings; ring++)
      g_assert_cmpfloat_with_epsilon(
          mi_grid_index(&grid, MI_Z, mi_scanner_ring_z(binning->scanner, ring)), 2 * ring, 1e-4);
    double field = 2 * mi_scanner_field_radius(binning->scanner);
    g_assert_cmpfloat(mi_grid_extent(&grid, MI_X), >=, field * 0.9999);
    g_assert_cmpfloat(mi_grid_extent(&grid, MI_X), <, 1.1 * field + 5 * grid.voxel[MI_X]);
    assert_no_line_in_a_face(binning, &grid);
  }
}

static void test_grid_of_uneven_rings(void) {
  g_autoptr(MiScanner) even = pet_scanner(pet_layout(48, 12, 8));
  // One more half pitch between the blocks still fits exactly; any other gap must keep off faces.
  const double extras[] = {2, 0.7, 1.1, 3.3}, misfits[] = {1e-4, 0.25, 0.25, 0.25};
  for (gsize i = 0; i < G_N_ELEMENTS(extras); i++) {
    g_autoptr(MiScanner) scanner = as_table(even, 4, extras[i]);
    MiGrid grid = mi_scanner_grid(scanner);
    g_assert_cmpfloat_with_epsilon(grid.voxel[MI_Z], 2, 0.7);
    for (int ring = 0; ring < 12; ring++)
      g_assert_cmpfloat(
          fabs(remainder(mi_grid_index(&grid, MI_Z, mi_scanner_ring_z(scanner, ring)), 1)), <,
          misfits[i]);
  }
}

// The share of random directions from (r, 0, z) that meet the wall both ways.
static double count_seen(double r, double z, double radius, double length) {
  MiRandom random = mi_random_new(2, 0);
  int trials = 400000, seen = 0;
  for (int trial = 0; trial < trials; trial++) {
    double x = mi_random_normal(&random), y = mi_random_normal(&random),
           up = mi_random_normal(&random);
    double a = x * x + y * y, root = sqrt(r * x * r * x - a * (r * r - radius * radius));
    seen += fabs(z + up * (-r * x + root) / a) < length / 2 &&
            fabs(z + up * (-r * x - root) / a) < length / 2;
  }
  return (double)seen / trials;
}

static void test_cylinder_sensitivity(void) {
  MiGrid grid = {{11, 11, 11}, {25, 25, 20}};
  g_autoptr(MiImage) image = mi_cylinder_sensitivity(&grid, 110, 170, NULL);
  g_assert_cmpfloat_with_epsilon(image->values[mi_grid_offset(&grid, 5, 5, 5)], 85 / hypot(85, 110),
                                 1e-6);
  g_assert_cmpfloat_with_epsilon(image->values[mi_grid_offset(&grid, 5, 8, 3)],
                                 count_seen(75, -40, 110, 170), 3e-3);
  g_assert_cmpfloat_with_epsilon(image->values[mi_grid_offset(&grid, 1, 5, 8)],
                                 count_seen(100, 60, 110, 170), 3e-3);
  g_assert_cmpfloat(image->values[mi_grid_offset(&grid, 0, 5, 5)], ==, 0);
  g_assert_cmpfloat(image->values[mi_grid_offset(&grid, 5, 5, 10)], ==, 0);
}

void add_scanner_tests(void) {
  g_test_add_func("/scanner/blocks-are-inferred", test_blocks_are_inferred);
  g_test_add_func("/scanner/mask-is-apart-from-gaps", test_mask_is_apart_from_gaps);
  g_test_add_func("/scanner/impossible-layouts", test_impossible_layouts);
  g_test_add_func("/scanner/grid", test_grid);
  g_test_add_func("/scanner/grid-of-uneven-rings", test_grid_of_uneven_rings);
  g_test_add_func("/scanner/cylinder-sensitivity", test_cylinder_sensitivity);
}
