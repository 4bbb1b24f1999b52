#include "source.h"
#include "support/program.h"

#include <math.h>

static void test_sample(void) {
  if (!mi_test_have_shared())
    return;
  const char *path = mi_test_shared("real/pet-stir-samples/smalllong.hs");
  g_autoptr(MiPetData) data = read_with(path, NULL, "");
  const MiSinogram *sinogram = data->sinogram;
  g_assert_true(sinogram->n_views == 64 && sinogram->n_planes == 27);
  g_assert_true(sinogram->layout.radial_bins == 75 && sinogram->layout.bin_size == 3);
  g_assert_cmpfloat_with_epsilon(mi_sinogram_total(sinogram), 102736.76, 0.01);
  g_assert_cmpfloat_with_epsilon(described(path, "min"), -0.38481, 1e-5);
  g_assert_cmpfloat_with_epsilon(described(path, "max"), 6.16056, 1e-5);
  g_assert_cmpfloat(sinogram->values[13 * sinogram->n_cells + 37], ==, 2.1060777F);
  g_assert_cmpfloat_with_epsilon(mi_scanner_line_radius(data->scanner), 307, 1e-3);

  g_autoptr(MiPetData) copy = read_with(write_data("copy.hs", *data), NULL, "");
  g_assert_true(mi_sinogram_layout_equal(&copy->sinogram->layout, &sinogram->layout));
  g_assert_cmpmem(copy->sinogram->values, 4 * copy->sinogram->count, sinogram->values,
                  4 * sinogram->count);
  assert_unreadable(mi_test_shared("real/pet-mmr-listmode/Siemens_mMR_seg2.hs"), NULL,
                    "does not exist");
}

// An ellipse of 0.087 for each bin width, with a hot point 31 bins from the axis.
static void test_sample_image(void) {
  if (!mi_test_have_shared())
    return;
  json_decref(mi_test_cli(MI_WORDS(
      "reconstruct", "--data", mi_test_shared("real/pet-stir-samples/smalllong.hs"), "--algorithm",
      "fbp", "--size", "75,75,27", "--voxel", "3,3,3.27", "-o", "ellipse.nii")));
  g_autoptr(MiImage) image = mi_image_read(mi_test_path("ellipse.nii"), NULL, NULL);
  const float *slice = image->values + mi_grid_offset(&image->grid, 0, 0, 13);
  int peak = 0;
  for (int i = 0; i < 75 * 75; i++)
    peak = slice[i] > slice[peak] ? i : peak;
  int row = peak / 75;
  g_assert_cmpfloat_with_epsilon(hypot(peak % 75 - 37, row - 37), 31, 1);
  g_assert_cmpfloat_with_epsilon(slice[37 * 75 + 37] * 3, 0.087, 0.003);
}

static const char *header_with(const char *line) {
  g_autofree char *text = g_strconcat(
      "!INTERFILE :=\nname of data file := hand.s\nimagedata byte order := BIGENDIAN\n"
      "!number format := unsigned integer\n!number of bytes per pixel := 2\n"
      "matrix axis label [4] := segment\n!matrix size [4] := 5\n"
      "matrix axis label [3] := view\n!matrix size [3] := 48\n"
      "matrix axis label [2] := axial coordinate\n!matrix size [2] := { 4,5,6,5,4}\n"
      "!matrix size [1] := 41\n!matrix size [5] := 3\nTOF mashing factor := 3\n"
      "minimum ring difference per segment := {-2,-1,0,1,2}\n"
      "maximum ring difference per segment := {-2,-1,0,1,2}\n"
      "Number of rings := 6\nNumber of detectors per ring := 96\nInner ring diameter (cm) := 12\n"
      "Average depth of interaction (cm) := 0.2 ; a comment\nDistance between rings (cm) := 0.4\n"
      "View offset (degrees) := 10\nSize of unmashed TOF time bins (ps) := 30\n"
      "TOF timing resolution (ps) := 80\n"
      "image scaling factor[1] := 0.5\ndata offset in bytes[1] := 2\n",
      line, NULL);
  return mi_test_file("hand.hs", text, -1);
}

// Views before planes, segments from the most negative, and TOF bins towards the first end.
static void test_by_hand(void) {
  MiScannerLayout ring = pet_layout(96, 6, 16);
  ring.first_angle = -G_PI / 2 + G_PI / 18;
  ring.radius = 61.5;
  ring.crystal_depth = 1;
  ring.max_ring_difference = 2;
  g_autoptr(MiScanner) scanner = pet_scanner(ring);
  g_autoptr(MiEvents) events = source_events(scanner, 2000);
  const MiSinogramLayout layout = {96, 6, 1, 2, 1, 41, 3, 90};
  static const int sizes[] = {6, 5, 5, 4, 4}, starts[] = {9, 4, 15, 0, 20}, slabs[] = {1, 2, 0};
  gssize size = 2 * (1 + (gssize)3 * 24 * 48 * 41);
  g_autofree guint8 *bytes = g_malloc0(size);
  for (gsize i = 0; i < events->count; i++) {
    int address = (int)siemens_address(&layout, events->pairs + 2 * i, events->tof[i], FALSE);
    int plane = address / (41 * 48) % 24, segment = 0;
    while (plane >= sizes[segment])
      plane -= sizes[segment++];
    int row = (slabs[address / (41 * 48 * 24)] * 24 + starts[segment]) * 48 +
              address / 41 % 48 * sizes[segment] + plane;
    bytes[2 + 2 * (row * 41 + address % 41) + 1] += 2;
  }
  const char *numbers = mi_test_file("hand.s", bytes, size), *header = header_with("");
  g_autoptr(MiPetData) data = read_with(numbers, NULL, "");
  g_assert_cmpfloat(mi_sinogram_total(data->sinogram), ==, 2000);
  assert_source_found(data, NULL, 0.5);
  assert_source_backprojected(header, NULL, 0.5);

  const char *lies[][2] = {
      {"!matrix size [1] := 42", "hand.s"},
      {"!matrix size [2] := {4,5,6,5,5}", "one span"},
      {"!matrix size [4] := 3", "3 segments"},
      {"!matrix size [3] := many", "not many"},
      {"minimum ring difference per segment := {-2,-1,0,1,x}", "has x"},
      {"TOF bin order := {0,0,1}", "once"},
      {"Number of rings := 2", "2 rings"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(lies); i++)
    assert_refused(header_with(lies[i][0]), NULL, "", MI_ERROR_FORMAT, lies[i][1]);
}

// Flat blocks, the delayeds and the labelled parts all come back.
static void test_round_trip(void) {
  g_autoptr(MiScanner) scanner = gate_scanner(0.3);
  g_autoptr(MiEvents) events = source_events(scanner, 1000);
  events->duration = 1;
  events->labels = g_malloc0(events->count);
  events->labels[5] = MI_LABEL_SCATTER;
  const MiSinogramLayout layouts[] = {{96, 6, 2, 5, 1, 40, 4, 70}, {96, 6, 5, 5, 5, 31, 1, 0, 2}};
  for (gsize i = 0; i < G_N_ELEMENTS(layouts); i++) {
    g_autoptr(MiPetData) data = mi_pet_data_form_sinograms(
        &(MiPetData){NULL, events, scanner, .half_life = 122}, &layouts[i], TRUE, NULL, NULL);
    g_autoptr(MiPetData) copy = read_with(write_data("trip.hs", *data), NULL, "");
    g_assert_true(copy->half_life == 122 && copy->sinogram->duration == 1);
    g_assert_true(mi_sinogram_layout_equal(&copy->sinogram->layout, &layouts[i]));
    g_assert_cmpfloat(mi_test_relative_max(copy->scanner->positions, scanner->positions,
                                           3 * (gsize)scanner->n_detectors),
                      ==, 0);
    for (int part = 0; part < MI_N_PARTS; part++) {
      const MiSinogram *found = *mi_pet_data_part(copy, part),
                       *expected = *mi_pet_data_part(data, part);
      g_assert_cmpmem(found->values, 4 * found->count, expected->values, 4 * expected->count);
    }
    if (i == 0)
      g_assert_cmpfloat(described(mi_test_path("trip.hs"), "scatter"), ==, 1);
    assert_source_backprojected(mi_test_path("trip.hs"), NULL, 1);
  }
}

// A span of 3 adds up whole planes of span 1, so nothing is shared out on the way.
static void test_other_layout(void) {
  g_autoptr(MiScanner) scanner = gate_scanner(0);
  g_autoptr(MiEvents) events = source_events(scanner, 500);
  const MiPetData list = {NULL, events, scanner};
  MiSinogramLayout fine = {96, 6, 1, 5, 1, 41, 3, 200}, coarse = {96, 6, 3, 4, 2, 21, 1};
  g_autoptr(MiPetData) first = mi_pet_data_form_sinograms(&list, &fine, FALSE, NULL, NULL);
  g_autoptr(MiPetData) second = mi_pet_data_form_sinograms(first, &coarse, FALSE, NULL, NULL);
  g_autoptr(MiPetData) direct = mi_pet_data_form_sinograms(&list, &coarse, FALSE, NULL, NULL);
  g_assert_cmpfloat(mi_test_relative_max(second->sinogram->values, direct->sinogram->values,
                                         direct->sinogram->count),
                    ==, 0);
  g_assert_cmpfloat(mi_sinogram_total(second->delayeds), ==, mi_sinogram_total(direct->delayeds));
  g_autoptr(MiPetData) histogram = read_with(write_data("lines.his", *first), scanner, "");
  g_autoptr(MiBinning) binning = mi_binning_new(scanner, NULL);
  g_autoptr(MiHistogram) expected = mi_events_to_histogram(events, binning, NULL, NULL);
  g_assert_cmpfloat(
      mi_test_relative_max(histogram->histogram->values, expected->values, expected->count), ==, 0);
  GError *error = NULL;
  fine.tof_bins = 5;
  g_assert_null(mi_pet_data_form_sinograms(first, &fine, FALSE, NULL, &error));
  mi_assert_error_mentions(&error, "TOF bins", NULL);
}

void add_stir_tests(void) {
  g_test_add_func("/stir/sample", test_sample);
  g_test_add_func("/stir/sample-image", test_sample_image);
  g_test_add_func("/stir/by-hand", test_by_hand);
  g_test_add_func("/stir/other-layout", test_other_layout);
  g_test_add_func("/stir/round-trip", test_round_trip);
}
