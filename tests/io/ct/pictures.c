#include "io/ct/series-names.h"
#include "io/ct/suites.h"

#include <glib/gstdio.h>
#include <tiffio.h>

// Big-endian, compressed, and in tiles that overhang the picture.
const char *write_tiff(const char *name, int first) {
  const char *path = mi_test_path(name);
  g_autofree char *folder = g_path_get_dirname(path);
  g_mkdir_with_parents(folder, 0700);
  TIFF *tiff = TIFFOpen(path, "wb");
  const int tags[][2] = {
      {TIFFTAG_IMAGEWIDTH, 20},
      {TIFFTAG_IMAGELENGTH, 3},
      {TIFFTAG_BITSPERSAMPLE, 16},
      {TIFFTAG_TILEWIDTH, 16},
      {TIFFTAG_TILELENGTH, 16},
      {TIFFTAG_COMPRESSION, COMPRESSION_LZW},
      {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(tags); i++)
    TIFFSetField(tiff, tags[i][0], tags[i][1]);
  for (int left = 0; left < 20; left += 16) {
    guint16 tile[16 * 16];
    for (int i = 0; i < 16 * 16; i++)
      tile[i] = first + i / 16 * 20 + left + i % 16;
    g_assert_cmpint(TIFFWriteTile(tiff, tile, left, 0, 0, 0), >, 0);
  }
  TIFFClose(tiff);
  return path;
}

static void keep_note(const char *sentence, gpointer notes) {
  g_string_append(notes, sentence);
}

static void test_series(void) {
  for (int number = 8; number <= 12; number++) {
    g_autofree char *name = g_strdup_printf("series/run2_%d.tif", number);
    write_tiff(name, 1000 * number);
  }
  write_tiff("series/overview.tif", 1);
  write_tiff("series/flat_1.tif", 50000);
  write_tiff("series/flat_2.tif", 52000);
  write_tiff("series/Dark.tif", 100);
  for (int i = 0; i < 2; i++) {
    g_autoptr(MiCtFile) file = open_file(mi_test_path(i ? "series/run2_10.tif" : "series"));
    g_assert_cmpint(file->projections->count, ==, 5);
    g_assert_cmpfloat(read_pixel(file->projections, 1, 2, 18), ==, 9058);
    g_assert_cmpint(file->flats->count, ==, 2);
    g_assert_cmpint(file->darks->count, ==, 1);
  }
  g_autoptr(MiArray) flat = mi_ct_read_field(mi_test_path("series/flat_2.tif"), FALSE, NULL, NULL);
  g_autoptr(MiArray) one = mi_ct_read_field(mi_test_path("series/run2_8.tif"), FALSE, NULL, NULL);
  g_assert_cmpfloat(mi_array_get(flat, 0), ==, 51000);
  g_assert_cmpfloat(mi_array_get(one, 0), ==, 8000);

  g_remove(mi_test_path("series/run2_10.tif"));
  g_autoptr(GString) notes = g_string_new("");
  g_autoptr(MiCtFile) holed = mi_ct_file_read(
      mi_test_path("series"), NULL, &(MiTask){.note = keep_note, .user_data = notes}, NULL);
  g_assert_nonnull(strstr(notes->str, "between “run2_9.tif” and “run2_11.tif”"));

  g_autoptr(MiArray) small = mi_array_new(MI_FLOAT32, 3, (gsize[]){1, 3, 19}, NULL);
  g_assert_true(mi_ct_write_projections(mi_test_path("series/run2_10.tif"), small, NULL));
  assert_refused(mi_test_path("series"), "20 × 3", "19 × 3");
}

static void test_names(void) {
  static const char *const cases[][5] = {
      {"a_2.25.png", "a_2.5.png", "a_10.png", NULL},
      {"v_9_350deg.tif", "v_10_0deg.tif", "v_11_10deg.tif", NULL},
      {"1e2.tif", "1e10.tif", "1e400.tif", "1e500.tif", NULL},
      {"whitebait1.tif", "whitebait02.tif", NULL},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    guint count = g_strv_length((GStrv)cases[i]);
    g_autofree char *folder = g_strdup_printf("names%zu", i);
    for (guint k = 0; k < count; k++) {
      g_autofree char *name = g_build_filename(folder, cases[i][k], NULL);
      write_tiff(name, 0);
      g_assert_cmpint(mi_picture_role(name), ==, MI_ROLE_PROJECTION);
    }
    g_autoptr(GPtrArray) names = mi_series_list(mi_test_path(folder));
    g_autoptr(GPtrArray) series = mi_series_largest(names);
    g_ptr_array_add(series, NULL);
    g_assert_cmpstrv((GStrv)series->pdata, cases[i]);
  }
}

static void test_volume_round_trip(void) {
  MiGrid grid = {{5, 4, 30}, {0.002, 0.003, 0.7}, {1, -2, 3.5}};
  g_autoptr(MiImage) image = mi_image_new(&grid, NULL);
  for (gsize i = 0; i < mi_grid_count(&grid); i++)
    image->values[i] = 1e-6f * (float)i;
  const char *path = mi_test_path("volume.tif");
  g_assert_true(mi_image_write(path, image, NULL));
  g_autoptr(MiImage) read = mi_image_read(path, NULL, NULL);
  g_assert_true(read->grid_known && mi_grid_equal(&read->grid, &grid));
  g_assert_cmpmem(read->values, 600 * sizeof(float), image->values, 600 * sizeof(float));
  assert_refused(cut_short(path, "cut.tif", 3000), "cut short", "30 pages");
}

static void test_png(void) {
  if (!mi_test_have_shared())
    return;
  const char *path = mi_test_shared("real/ct-cone-cylinder/projections/Projection99.png");
  g_autoptr(MiCtFile) file = open_file(path);
  g_assert_cmpint(file->projections->count, ==, 120);
  g_assert_cmpfloat(read_pixel(file->projections, 0, 0, 0), ==, 12357);
  g_assert_cmpfloat(read_pixel(file->projections, 0, 20, 175), ==, 50739);
  assert_refused(cut_short(path, "cut.png", 100000), "cut.png", "cut short");
}

void add_picture_tests(void) {
  g_test_add_func("/io/ct/series/folder", test_series);
  g_test_add_func("/io/ct/series/names", test_names);
  g_test_add_func("/io/ct/tiff/volume", test_volume_round_trip);
  g_test_add_func("/io/ct/png", test_png);
}
