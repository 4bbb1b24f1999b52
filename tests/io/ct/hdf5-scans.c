#include "io/ct/suites.h"
#include "io/hdf5-writing.h"

// Values that count up from 0.
static void write_stack(hid_t file, const char *name, int rank, const hsize_t *shape) {
  guint16 values[200];
  for (gsize i = 0; i < G_N_ELEMENTS(values); i++)
    values[i] = i;
  write_dataset(file, name, H5T_NATIVE_UINT16, rank, shape, values);
}

static const char *write_nxtomo(hsize_t n_angles) {
  const char *path = mi_test_path("scan.nxs");
  g_auto(MiHid) file = create_hdf5(path);
  write_stack(file, "/a_larger/stack", 3, (hsize_t[]){10, 4, 5});
  write_hdf5_text(file, "/scan7/definition", NULL, "NXtomo");
  write_stack(file, "/scan7/instrument/detector/data", 3, (hsize_t[]){7, 2, 5});
  write_dataset(file, "/scan7/instrument/detector/image_key", H5T_NATIVE_INT, 1, (hsize_t[]){7},
                (int[]){2, 1, 0, 3, 0, 0, 1});
  write_dataset(file, "/scan7/sample/rotation_angle", H5T_NATIVE_DOUBLE, 1, &n_angles,
                (double[]){0, 0, 0, 9, 0.25, 0.5, 0.5});
  write_hdf5_text(file, "/scan7/sample/rotation_angle", "units", "radian");
  write_dataset(file, "/scan7/instrument/detector/x_pixel_size", H5T_NATIVE_DOUBLE, 0, NULL,
                (double[]){2});
  write_hdf5_text(file, "/scan7/instrument/detector/x_pixel_size", "units", "um");
  H5Lcreate_external("absent.h5", "/data", file, "/scan7/lost", H5P_DEFAULT, H5P_DEFAULT);
  return path;
}

static void test_nxtomo(void) {
  const char *path = write_nxtomo(7);
  g_autoptr(MiCtFile) file = open_file(path);
  g_assert_cmpint(file->projections->count, ==, 3);
  g_assert_cmpfloat(read_pixel(file->projections, 1, 1, 2), ==, 47);
  g_assert_cmpfloat(read_pixel(file->flats, 1, 0, 0), ==, 60);
  g_assert_cmpint(file->darks->count, ==, 1);
  g_assert_cmpfloat(file->orbit.angles[1], ==, 0.25);
  g_assert_cmpfloat(file->orbit.pixel[MI_COLUMN], ==, 0.002);

  g_autoptr(GError) error = NULL;
  g_assert_null(mi_ct_file_read(path, (const char *[]){"/scan7/lost", NULL, NULL}, NULL, &error));
  mi_assert_error_mentions(&error, "absent.h5", "--dataset", "/a_larger/stack", NULL);
  g_assert_null(mi_ct_file_read(path, (const char *[]){NULL, "/theta", NULL}, NULL, &error));
  mi_assert_error_mentions(&error, "--angle-dataset", "/scan7/sample/rotation_angle", NULL);
  g_assert_cmpuint(json_array_size(json_object_get(file->facts->json, "stacks")), ==, 2);
  g_assert_cmpuint(json_array_size(json_object_get(file->facts->json, "lists")), ==, 2);
  assert_refused(cut_short(path, "cut.nxs", 3000), "cut short", "3000 were found");
  assert_refused(write_nxtomo(6), "7 images", "6 were found");
}

static void test_exchange_of_sinograms(void) {
  const char *path = mi_test_path("sinograms.h5");
  hid_t written = create_hdf5(path);
  write_stack(written, "/exchange/data", 3, (hsize_t[]){2, 6, 5});
  write_hdf5_text(written, "/exchange/data", "axes", "y:theta:x");
  write_stack(written, "/exchange/data_white", 2, (hsize_t[]){2, 5});
  H5Fclose(written);
  g_autoptr(MiCtFile) file = open_file(path);
  g_assert_cmpint(file->projections->count, ==, 6);
  g_assert_cmpfloat(read_pixel(file->projections, 4, 1, 3), ==, 53);
  g_assert_cmpfloat(read_pixel(file->flats, 0, 1, 3), ==, 8);
  g_assert_null(file->angles);
}

void add_hdf5_tests(void) {
  g_test_add_func("/io/ct/hdf5/nxtomo", test_nxtomo);
  g_test_add_func("/io/ct/hdf5/sinograms", test_exchange_of_sinograms);
}
