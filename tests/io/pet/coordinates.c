// Events with free coordinates, and the images that go with them.
#include "helpers.h"
#include "io/hdf5-writing.h"
#include "io/npy.h"

#include <zip.h>

#define LATE 1e12

// One event, in all the files below: from (0, 400, 1.5) to (−300, 0, −2), the second 210 ps later.
static const struct {
  const char *name;
  double value;
} petalo_columns[] = {
    {"a_true_r1", 1},          {"a_reco_r1", 400},
    {"a_reco_phi1", G_PI / 2}, {"a_reco_z1", 1.5},
    {"a_reco_r2", 300},        {"a_reco_phi2", G_PI},
    {"a_reco_z2", -2},         {"a_first_time1_2", 5},
    {"a_first_time1_1", LATE}, {"a_first_time2_1", LATE + 210},
    {"a_true_time2", 9},       {"a_photo1", 1},
};

static void assert_the_event(const char *path) {
  MiHolds holds = 0;
  g_assert_nonnull(mi_format_recognise(path, &holds, NULL));
  g_assert_cmpint(holds, ==, MI_HOLDS_PET_DATA);
  g_autoptr(MiPetData) data = read_data(path, NULL);
  g_assert_cmpuint(data->events->count, ==, 1);
  g_assert_cmpfloat(
      mi_test_relative_max(data->events->ends, (float[]){0, 400, 1.5F, -300, 0, -2}, 6), <, 1e-6);
  g_assert_cmpfloat_with_epsilon(data->events->tof[0], -210, 1e-3);
}

static void test_csv(void) {
  const char *const same[] = {
      "0,400,1.5,1000000000000,-300,0,-2,1000000000210\n",
      "Run 5\n400 1.5707963 1.5 0 300 3.1415927 -2 210\n",
      ",x1,x2,y1,y2,z1,z2,t1,t2,energy\n0,0,-300,400,0,1.5,-2,0,210,511\n",
      "x,y,z,t,x,y,z,t\n0,400,1.5,0,-300,0,-2,210\n",
      "x0,y0,z0,x1,y1,z1,tof\n0,400,1.5,-300,0,-2,-210\n",
      "R1 [cm];phi1 (deg);z1_mm;t1/ns;r_2;phi_2;z_2;t_2\n40;90;1,5;1;300;3,1415927;-2;1210\n",
      "true_z1,reco_z1,x1,y1,true_t1,x2,y2,true_z2,true_t2\n9,1.5,0,400,0,-300,0,-2,210\n",
  };
  for (gsize i = 0; i < G_N_ELEMENTS(same); i++)
    assert_the_event(mi_test_file("events.txt", same[i], -1));

  const char *const bad[][2] = {
      {"1,2,3,4,5,6,7\n", "7 columns"},
      {"-1,2,3,4,5,6,7,8\n1,2,3,4,5,6,7\n", "line 2"},
      {"-1,2,3,4,5,6,7,8,-9\n", "background"},
      {"x1,y1,z1,t1,x2,y2,t2\n1,2,3,4,5,6,7\n", "z2"},
      {"x1,y1,z1,t1,x2,y2,z2\n1,2,3,4,5,6,7\n", "t2"},
      {"x1 [inch],y1,z1,x2,y2,z2\n1,2,3,4,5,6\n", "unit"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(bad); i++)
    assert_unreadable(mi_test_file("bad.csv", bad[i][0], -1), NULL, bad[i][1]);

  g_autoptr(MiPetData) forced = read_data(mi_test_file("forced.csv", same[1], -1), "cartesian");
  g_assert_cmpfloat(forced->events->ends[0], ==, 400);
}

static void test_round_trips(void) {
  g_autoptr(MiScanner) scanner = pet_scanner(pet_layout(64, 4, 8));
  MiRandom random = mi_random_new(12, 0);
  const MiEventFields cases[] = {0, MI_EVENT_TOF, MI_EVENT_TOF | MI_EVENT_BACKGROUND};
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(MiEvents) events = pet_random_events(scanner, 2000, cases[i], &random);
    g_autoptr(MiPetData) text =
        read_data(write_data("e.csv", (MiPetData){NULL, events, scanner}), NULL);
    g_autoptr(MiPetData) array = read_data(write_data("e.npy", *text), NULL);
    events->ends = mi_events_line_ends(events, scanner, NULL);
    g_clear_pointer(&events->pairs, g_free);
    pet_assert_same_events(array->events, events);

    GError *error = NULL;
    g_assert_false(mi_pet_data_write(mi_test_path("e.lmDat"), array, NULL, &error));
    mi_assert_error_mentions(&error, "free coordinates", NULL);
  }
}

static void add_member(zip_t *zip, const char *name, guint rank, const gsize *shape,
                       const double *values) {
  g_autofree char *member = g_strconcat(name, ".npy", NULL);
  g_assert_true(mi_npy_write(mi_test_path(member), MI_FLOAT64, rank, shape, values, NULL));
  g_assert_cmpint(zip_file_add(zip, member, zip_source_file(zip, mi_test_path(member), 0, 0), 0),
                  >=, 0);
}

static void test_npz(void) {
  const char *path = mi_test_path("events.npz");
  zip_t *zip = zip_open(path, ZIP_CREATE, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(petalo_columns); i++)
    add_member(zip, petalo_columns[i].name, 1, (gsize[]){1}, &petalo_columns[i].value);
  zip_close(zip);
  assert_the_event(path);
  assert_unreadable(cut_short(path, 30), NULL, "cut short");

  zip = zip_open(path = mi_test_path("sensitivity.npz"), ZIP_CREATE, NULL);
  add_member(zip, "size", 1, (gsize[]){1}, (double[]){180});
  add_member(zip, "s", 3, (gsize[]){3, 1, 2}, (double[]){0, 10, 1, 11, 2, 12});
  zip_close(zip);
  MiHolds holds = 0;
  mi_format_recognise(path, &holds, NULL);
  g_assert_cmpint(holds, ==, MI_HOLDS_IMAGE);
  g_autoptr(MiImage) image = mi_image_read(path, NULL, NULL);
  const float expected[] = {0, 1, 2, 10, 11, 12};
  g_assert_cmpint(image->grid.size[MI_X], ==, 3);
  g_assert_cmpmem(image->values, sizeof expected, expected, sizeof expected);
}

static void test_hdf5(void) {
  hid_t columns = create_hdf5(mi_test_path("columns.h5"));
  double record[G_N_ELEMENTS(petalo_columns)];
  g_auto(MiHid) type = H5Tcreate(H5T_COMPOUND, sizeof record);
  for (gsize i = 0; i < G_N_ELEMENTS(record); i++) {
    record[i] = petalo_columns[i].value;
    H5Tinsert(type, petalo_columns[i].name, i * sizeof(double), H5T_NATIVE_DOUBLE);
    write_dataset(columns, petalo_columns[i].name, H5T_NATIVE_DOUBLE, 1, (hsize_t[]){1},
                  record + i);
  }
  H5Fclose(columns);
  assert_the_event(mi_test_path("columns.h5"));

  hid_t table = create_hdf5(mi_test_path("table.h5"));
  write_dataset(table, "/reco/table", type, 1, (hsize_t[]){1}, record);
  H5Fclose(table);
  assert_the_event(mi_test_path("table.h5"));

  hid_t plain = create_hdf5(mi_test_path("plain.h5"));
  write_dataset(plain, "lors", H5T_NATIVE_DOUBLE, 2, (hsize_t[]){1, 8},
                (double[]){0, 400, 1.5, 0, -300, 0, -2, 210});
  H5Fclose(plain);
  assert_the_event(mi_test_path("plain.h5"));
}

static void test_ct_is_not_taken_for_events(void) {
  if (!mi_test_have_shared())
    return;
  MiHolds holds = 0;
  mi_format_recognise(mi_test_shared("real/ct-parallel-tooth/tooth.h5"), &holds, NULL);
  g_assert_false(holds & MI_HOLDS_PET_DATA);
}

static void test_raw_image(void) {
  MiGrid grid = {{3, 2, 2}, {1, 1, 1}};
  g_autoptr(MiImage) image = mi_image_new(&grid, NULL);
  image->values[mi_grid_offset(&grid, 1, 0, 1)] = 5;
  const char *path = mi_test_path("image.raw");
  g_assert_true(mi_image_write(path, image, NULL));
  assert_same_file(path, mi_test_file("expected.raw", (float[12]){[7] = 5}, sizeof(float[12])));
  g_autoptr(MiImage) copy = mi_image_read_on_grid(path, &grid, NULL, NULL);
  g_assert_cmpfloat(copy->values[7], ==, 5);

  GError *error = NULL;
  grid.size[MI_Z] = 3;
  g_assert_null(mi_image_read_on_grid(path, &grid, NULL, &error));
  mi_assert_error_mentions(&error, "48 bytes", "72", NULL);
  g_assert_null(mi_image_read(path, NULL, &error));
  mi_assert_error_mentions(&error, "--size", NULL);
}

void add_coordinate_tests(void) {
  g_test_add_func("/coordinates/csv", test_csv);
  g_test_add_func("/coordinates/round-trips", test_round_trips);
  g_test_add_func("/coordinates/npz", test_npz);
  g_test_add_func("/coordinates/hdf5", test_hdf5);
  g_test_add_func("/coordinates/ct-is-not-taken-for-events", test_ct_is_not_taken_for_events);
  g_test_add_func("/raw-image", test_raw_image);
}
