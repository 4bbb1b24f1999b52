#include "io/format.h"
#include "io/image/grid-json.h"
#include "support/testing.h"

#include <math.h>
#include <nifti1.h>
#include <string.h>

#define DATA_OFFSET 352

static const MiGrid lopsided = {{4, 3, 2}, {2, 3, 5}, {10, -20, 30}};

// A slope with a different rate along each scanner axis, so that any flip or swap shows.
static double slope(const double position[3]) {
  return position[MI_X] + 10 * position[MI_Y] + 100 * position[MI_Z];
}

static void assert_slope(const MiImage *image, int margin) {
  const MiGrid *grid = &image->grid;
  for (int z = 0; z < grid->size[MI_Z]; z++)
    for (int y = margin; y < grid->size[MI_Y] - margin; y++)
      for (int x = margin; x < grid->size[MI_X] - margin; x++)
        g_assert_cmpfloat_with_epsilon(
            image->values[mi_grid_offset(grid, x, y, z)],
            slope((double[]){mi_grid_position(grid, MI_X, x), mi_grid_position(grid, MI_Y, y),
                             mi_grid_position(grid, MI_Z, z)}),
            2e-3);
}

static nifti_1_header plain_header(int nx, int ny, int nz) {
  return (nifti_1_header){.sizeof_hdr = 348,
                          .dim = {3, nx, ny, nz, 1, 1, 1, 1},
                          .datatype = DT_FLOAT32,
                          .bitpix = 32,
                          .pixdim = {1, 1, 1, 1},
                          .vox_offset = DATA_OFFSET,
                          .sform_code = 1,
                          .magic = "n+1"};
}

static const char *write_raw(const nifti_1_header *header, const void *values, gsize length) {
  g_autofree guint8 *bytes = g_malloc0(DATA_OFFSET + length);
  memcpy(bytes, header, sizeof *header);
  memcpy(bytes + DATA_OFFSET, values, length);
  return mi_test_file("raw.nii", bytes, (gssize)(DATA_OFFSET + length));
}

// Fills the slope as the header's sform places the voxels, and reads the file.
static MiImage *read_slope(const nifti_1_header *header, double millimetres) {
  const float *rows[3] = {header->srow_x, header->srow_y, header->srow_z};
  int nx = header->dim[1], ny = header->dim[2], count = nx * ny * header->dim[3];
  g_autofree float *values = g_new(float, count);
  for (int i = 0; i < count; i++) {
    int index[3] = {i % nx, i / nx % ny, i / nx / ny};
    double position[3];
    for (int axis = 0; axis < 3; axis++)
      position[axis] = (axis == MI_Z ? 1 : -1) * millimetres *
                       ((double)rows[axis][0] * index[0] + (double)rows[axis][1] * index[1] +
                        (double)rows[axis][2] * index[2] + rows[axis][3]);
    values[i] = (float)slope(position);
  }
  g_autoptr(GError) error = NULL;
  MiImage *image = mi_image_read(write_raw(header, values, count * sizeof(float)), NULL, &error);
  g_assert_no_error(error);
  return image;
}

static void test_all_48_orientations(void) {
  static const int orders[6][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                   {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
  for (int variant = 0; variant < 48; variant++) {
    nifti_1_header header = plain_header(4, 3, 2);
    header.xyzt_units = variant % 2 ? NIFTI_UNITS_METER : NIFTI_UNITS_MM;
    float unit = variant % 2 ? 1e-3F : 1, *rows[3] = {header.srow_x, header.srow_y, header.srow_z};
    for (int axis = 0; axis < 3; axis++) {
      rows[axis][orders[variant / 8][axis]] =
          (variant >> axis & 1 ? -unit : unit) * (float)(axis + 2);
      rows[axis][3] = unit * (float)(3 - axis);
    }
    g_autoptr(MiImage) image = read_slope(&header, 1 / unit);
    g_assert_cmpuint(mi_grid_count(&image->grid), ==, 24);
    assert_slope(image, 0);
  }
}

static void test_oblique_is_resampled(void) {
  nifti_1_header header = plain_header(30, 30, 2);
  header.srow_x[0] = header.srow_y[1] = cosf(0.1F);
  header.srow_y[0] = sinf(0.1F);
  header.srow_x[1] = -sinf(0.1F);
  header.srow_z[2] = 1;
  g_autoptr(MiImage) image = read_slope(&header, 1);
  g_assert_cmpint(image->grid.size[MI_X], ==, 33);
  assert_slope(image, 5);
}

static void test_scaled_big_endian_integers(void) {
  nifti_1_header header = {.magic = "n+1"};
  header.sizeof_hdr = GINT32_TO_BE(348);
  for (int i = 0; i < 8; i++)
    header.dim[i] = GINT16_TO_BE(i < 2 ? 3 - i : 1);
  header.datatype = GINT16_TO_BE(DT_INT16);
  header.bitpix = GINT16_TO_BE(16);
  memcpy(&header.vox_offset, "\x43\xb0\0\0", 4); // 352
  memcpy(&header.scl_slope, "\x3f\0\0\0", 4);    // 0.5
  memcpy(&header.scl_inter, "\x40\0\0\0", 4);    // 2
  g_autoptr(MiImage) image = mi_image_read(write_raw(&header, "\x01\x00\xff\xfe", 4), NULL, NULL);
  g_assert_cmpfloat(image->values[0], ==, 130);
  g_assert_cmpfloat(image->values[1], ==, 1);
}

static void test_round_trip(void) {
  g_autoptr(MiImage) image = mi_image_new(&lopsided, NULL);
  for (int i = 0; i < 24; i++)
    image->values[i] = i == 5 ? NAN : (float)i;
  image->unit = g_strdup("1/mm");
  const char *names[] = {"a.nii", "b é.NII.GZ", "c.mha", "d é.mhd", "e.hv"};
  for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
    g_assert_true(mi_image_write(mi_test_path(names[i]), image, NULL));
    g_autoptr(MiImage) again = mi_image_read(mi_test_path(names[i]), NULL, NULL);
    g_assert_true(mi_grid_equal(&again->grid, &lopsided));
    g_assert_cmpmem(again->values, 96, image->values, 96);
    g_assert_cmpstr(again->unit, ==, "1/mm");
  }
  // The worked example of YRT-PET's header.
  g_autofree char *bytes = NULL;
  g_assert_true(g_file_get_contents(mi_test_path("a.nii"), &bytes, NULL, NULL));
  g_assert_cmpmem(bytes + offsetof(nifti_1_header, srow_x), 48,
                  ((float[]){-2, 0, 0, -7, 0, -3, 0, 23, 0, 0, 5, 27.5F}), 48);
}

static void test_dynamic_round_trip(void) {
  g_autoptr(GArray) frames = mi_dynamic_new();
  for (int i = 0; i < 3; i++) {
    g_autoptr(MiImage) image = mi_image_new(&lopsided, NULL);
    image->values[i] = (float)(i + 1);
    mi_dynamic_add(frames, image, (MiTimeSpan){10.0 * i, 10.0 * i + 10});
  }
  const char *path = mi_test_path("dynamic.nii.gz");
  g_assert_true(mi_dynamic_format_for(path, NULL)->write_frames(path, frames, NULL));
  g_autoptr(GArray) again = mi_dynamic_read(path, NULL, NULL);
  g_assert_cmpuint(again->len, ==, 3);
  g_assert_cmpfloat(mi_dynamic_at(again, 2)->image->values[2], ==, 3);
  g_assert_cmpfloat(mi_dynamic_at(again, 2)->span.end, ==, 30);
}

// The first stored axis runs along -y and the second along x, in big-endian integers.
static void test_turned_metaimage(void) {
  mi_test_file("turned.raw", "skip\x00\x01\x00\x02\x00\x03\x00\x04\x00\x05\xff\xfa", 16);
  const char *header =
      "NDims = 2\r\nDimSize = 3 2\r\nElementSpacing = 2 5\r\nOffset = 10 20\r\n"
      "TransformMatrix = 0 -1 1 0\r\nElementByteOrderMSB = True\r\nHeaderSize = -1\r\n"
      "ElementType = MET_SHORT\r\nElementDataFile = turned.raw\r\n";
  g_autoptr(GError) error = NULL;
  g_autoptr(MiImage) image = mi_image_read(mi_test_file("turned.mhd", header, -1), NULL, &error);
  g_assert_no_error(error);
  g_assert_cmpfloat(mi_image_sample(image, (double[]){10, 18, 0}), ==, 2);
  g_assert_cmpfloat(mi_image_sample(image, (double[]){15, 16, 0}), ==, -6);
  mi_test_file("turned.raw", "short", -1);
  g_assert_null(mi_image_read(mi_test_path("turned.mhd"), NULL, &error));
  mi_assert_error_mentions(&error, "turned.raw", "12 bytes", "holds 5", NULL);
}

static void test_interfile_of_version_3_3(void) {
  mi_test_file("old.i33", "\x00\x01\x00\x02\x00\x03\x01\x00", 8);
  const char *header =
      "!INTERFILE :=\n!name of data file := old.i33\n!total number of images := 2\n"
      "!matrix size [1] := 2\n!matrix size [2] := 1\n!number format := unsigned integer\n"
      "!number of bytes per pixel := 2\nscaling factor (mm/pixel) [1] := 3\n"
      "scaling factor (mm/pixel) [2] := 3\nslice thickness (pixels) := 2\n";
  g_autoptr(GError) error = NULL;
  g_autoptr(MiImage) image = mi_image_read(mi_test_file("old.txt", header, -1), NULL, &error);
  g_assert_no_error(error);
  g_assert_true(mi_grid_equal(&image->grid, &(MiGrid){{2, 1, 2}, {3, 3, 6}}));
  g_assert_cmpmem(image->values, 16, ((float[]){1, 2, 3, 256}), 16);
}

static void test_damaged_files(void) {
  nifti_1_header cut = plain_header(4, 3, 2), lying = plain_header(30000, 30000, 30000);
  nifti_1_header flat = plain_header(1, 1, 1), series = plain_header(1, 1, 1);
  series.dim[0] = series.dim[4] = 4;
  series.sform_code = 0;
  const struct {
    const nifti_1_header *header;
    const char *words;
  } cases[] = {
      {&cut, "cut short"}, {&lying, "cut short"}, {&flat, "no volume"}, {&series, "4 volumes"}};
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    g_assert_null(mi_image_read(write_raw(cases[i].header, (float[4]){0}, 16), NULL, &error));
    mi_assert_error_mentions(&error, "raw.nii", cases[i].words, NULL);
  }
}

static void test_image_parameters(void) {
  MiGrid grid;
  const char *old = "{\"GCIMAGEPARAMS_FILE_VERSION\": 1.2000000476837158, \"nx\": 4, \"ny\": 3.0,"
                    "\"nz\": 2, \"length_x\": 8, \"vy\": 3, \"length_y\": 1, \"vz\": 5,"
                    "\"offset_x\": 10, \"off_y\": -20, \"offset_y\": 1, \"off_z\": 30}";
  g_assert_true(mi_grid_json_read(mi_test_file("old.json", old, -1), &grid, NULL));
  g_assert_true(mi_grid_equal(&grid, &lopsided));
  g_assert_true(mi_grid_json_write(mi_test_path("new.json"), &lopsided, NULL));
  g_assert_true(mi_grid_json_read(mi_test_path("new.json"), &grid, NULL));
  g_assert_true(mi_grid_equal(&grid, &lopsided));

  const char *cases[][2] = {
      {"{\"VERSION\": 2, \"nx\": 1}", "VERSION"},
      {"{\"VERSION\": 1, \"nx\": \"8\"}", "“nx” must be a whole number"},
      {"{\"VERSION\": 1, \"nx\": 8}", "lacks the key “vx”"},
      {"{\"VERSION\": 1,\n\"nx\": 8,}", "line 2"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    g_assert_false(mi_grid_json_read(mi_test_file("bad.json", cases[i][0], -1), &grid, &error));
    mi_assert_error_mentions(&error, "bad.json", cases[i][1], NULL);
  }
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add_func("/nifti/48-orientations", test_all_48_orientations);
  g_test_add_func("/nifti/oblique", test_oblique_is_resampled);
  g_test_add_func("/nifti/scaled-big-endian", test_scaled_big_endian_integers);
  g_test_add_func("/image/round-trip", test_round_trip);
  g_test_add_func("/nifti/dynamic", test_dynamic_round_trip);
  g_test_add_func("/metaimage/turned", test_turned_metaimage);
  g_test_add_func("/interfile/version-3.3", test_interfile_of_version_3_3);
  g_test_add_func("/nifti/damaged", test_damaged_files);
  g_test_add_func("/image-parameters/read-and-write", test_image_parameters);
  return g_test_run();
}
