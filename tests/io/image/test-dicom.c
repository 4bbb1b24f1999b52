// Real DICOM series and an oblique NIfTI image, against facts measured independently on them.
#include "io/format.h"
#include "support/testing.h"

#include <math.h>
#include <unistd.h>

static MiImage *read_real(const char *path) {
  g_autoptr(GError) error = NULL;
  MiImage *image = mi_image_read(path, NULL, &error);
  g_assert_no_error(error);
  return image;
}

static void assert_grid(const MiGrid *grid, const int size[3], const double voxel[3],
                        const double first[3]) {
  for (int axis = 0; axis < 3; axis++) {
    g_assert_cmpint(grid->size[axis], ==, size[axis]);
    g_assert_cmpfloat_with_epsilon(grid->voxel[axis], voxel[axis], 1e-4);
    g_assert_cmpfloat_with_epsilon(mi_grid_position(grid, axis, 0), first[axis], 2e-3);
  }
}

static double statistic(const MiImage *image, const char *key) {
  g_autoptr(MiFacts) facts = mi_facts_new();
  mi_facts_add_statistics(facts, image->values, mi_grid_count(&image->grid));
  return json_number_value(json_object_get(facts->json, key));
}

// The centre and the radius are in pixels.
static double disc_mean(const MiImage *image, int slice, double row, double column, double radius) {
  double sum = 0, count = 0;
  for (int y = 0; y < image->grid.size[MI_Y]; y++)
    for (int x = 0; x < image->grid.size[MI_X]; x++)
      if (hypot(y - row, x - column) <= radius) {
        sum += image->values[mi_grid_offset(&image->grid, x, y, slice)];
        count++;
      }
  return sum / count;
}

static void test_ct_series(void) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(MiImage) image = read_real(mi_test_shared("real/image-ct-head-phantom/dicom/I100"));
  assert_grid(&image->grid, (int[]){512, 512, 28}, (double[]){0.451171875, 0.451171875, 5},
              (double[]){-115.5, -1.85, 696.21});
  g_assert_cmpstr(image->unit, ==, "HU");
  g_assert_cmpfloat(statistic(image, "min"), ==, -1024);
  g_assert_cmpfloat(statistic(image, "max"), ==, 782);
  g_assert_cmpfloat(statistic(image, "sum"), ==, -6096677910);
  guint solid = 0, bone = 0;
  for (gsize i = 0; i < mi_grid_count(&image->grid); i++) {
    solid += image->values[i] > -500;
    bone += image->values[i] > 300;
  }
  g_assert_cmpuint(solid, ==, 907804);
  g_assert_cmpuint(bone, ==, 337019);
  g_assert_cmpfloat_with_epsilon(disc_mean(image, 14, 240, 250, 10), 99.4, 0.3);
  g_assert_cmpfloat_with_epsilon(disc_mean(image, 14, 197, 285, 10), 98.3, 0.3);
  g_assert_cmpfloat_with_epsilon(disc_mean(image, 14, 300, 200, 10), -994.9, 0.3);
}

static void test_pet_series(void) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(MiImage) image = read_real(mi_test_shared("real/image-pet-nema/dicom"));
  const MiGrid *grid = &image->grid;
  assert_grid(grid, (int[]){192, 192, 89}, (double[]){2.083333, 2.083333, 2.78},
              (double[]){-198.958, -198.958, -122.32});
  g_assert_null(image->unit);
  g_assert_cmpfloat_with_epsilon(statistic(image, "max"), 38127.43, 0.01);
  g_assert_cmpfloat_with_epsilon(statistic(image, "sum"), 1.3879018e9, 200);
  double background = 0;
  for (int i = 0; i < 5 * 10 * 50; i++)
    background +=
        image->values[mi_grid_offset(grid, 70 + i % 50, 128 + i / 50 % 10, 39 + i / 500)] / 2500.0;
  g_assert_cmpfloat_with_epsilon(background, 1644.3, 0.1);
  const double spheres[][4] = {{10, 29.2, -46.9, 4.4}, {13, -28.9, -49.1, 4.9},
                               {17, -59.1, -0.3, 6.7}, {22, -32.2, 49.9, 8.4},
                               {28, 25.3, 51.4, 7.6},  {37, 54.9, 3.6, 9.0}};
  for (gsize i = 0; i < G_N_ELEMENTS(spheres); i++) {
    double mean =
        disc_mean(image, 41, mi_grid_index(grid, MI_Y, spheres[i][2]),
                  mi_grid_index(grid, MI_X, spheres[i][1]), spheres[i][0] / 2 / grid->voxel[MI_X]);
    g_assert_cmpfloat_with_epsilon(mean / background, spheres[i][3], 0.1 * spheres[i][3]);
  }
}

static void link_files(const char *series, const char *folder) {
  const char *source = mi_test_shared("real/%s/dicom", series);
  g_autoptr(GDir) listing = g_dir_open(source, 0, NULL);
  for (const char *name; (name = g_dir_read_name(listing));) {
    g_autofree char *from = g_build_filename(source, name, NULL);
    g_autofree char *to = g_build_filename(folder, name, NULL);
    g_assert_cmpint(symlink(from, to), ==, 0);
  }
}

static void test_two_series_in_a_folder(void) {
  if (!mi_test_have_shared())
    return;
  mi_test_file("-mixed é/notes.txt", "two series", -1);
  link_files("image-ct-head-phantom", mi_test_path("-mixed é"));
  link_files("image-pet-nema", mi_test_path("-mixed é"));
  g_autoptr(GError) error = NULL;
  g_assert_null(mi_image_read(mi_test_path("-mixed é"), NULL, &error));
  mi_assert_error_mentions(&error, "2 DICOM series", "STD BRAIN 5MM", "test series", NULL);
  g_autoptr(MiImage) image = read_real(mi_test_path("-mixed é/I10"));
  g_assert_cmpint(image->grid.size[MI_Z], ==, 28);
}

static void test_damaged_file(void) {
  guint8 bytes[200] = {[128] = 'D', 'I', 'C', 'M'};
  g_autoptr(GError) error = NULL;
  g_assert_null(mi_image_read(mi_test_file("bad/slice", bytes, sizeof bytes), NULL, &error));
  mi_assert_error_mentions(&error, "bad/slice", "no DICOM image", NULL);
}

// Resampling keeps the integral, and the middle of the stored block stays where its affine says.
static void test_pitched_nifti(void) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(MiImage) image =
      read_real(mi_test_shared("real/image-ct-head-phantom/CT_pitch.nii.gz"));
  const MiGrid *grid = &image->grid;
  g_assert_cmpfloat_with_epsilon(statistic(image, "sum") / 95678796, 1, 2e-3);
  g_assert_cmpfloat_with_epsilon(grid->voxel[MI_Z], 2.39705, 1e-4);
  g_assert_cmpfloat_with_epsilon(-grid->centre[MI_Y], 0.779041 * 123.5 + 0.680799 * 28.5 - 134.3856,
                                 1e-3);
  g_assert_cmpfloat_with_epsilon(grid->centre[MI_Z], -0.230762 * 123.5 + 2.298338 * 28.5 - 13.56882,
                                 1e-3);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add_func("/dicom/ct-series", test_ct_series);
  g_test_add_func("/dicom/pet-series", test_pet_series);
  g_test_add_func("/dicom/two-series", test_two_series_in_a_folder);
  g_test_add_func("/dicom/damaged", test_damaged_file);
  g_test_add_func("/nifti/pitched", test_pitched_nifti);
  return g_test_run();
}
