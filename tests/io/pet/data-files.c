// Histograms and YRT-PET's list mode.
#include "helpers.h"

#include <math.h>

static const MiEventFields optional_fields[] = {MI_EVENT_TOF, MI_EVENT_BACKGROUND, MI_EVENT_DEPTHS};

// Some of the counts give files that several record sizes divide.
static void test_layouts_are_inferred(void) {
  g_autoptr(MiScanner) scanner = pet_scanner(pet_layout(200, 8, 20));
  MiRandom random = mi_random_new(9, 0);
  const gsize counts[] = {20, 60, 1001, 13860};
  for (gsize trial = 0; trial < 16 * G_N_ELEMENTS(counts); trial++) {
    MiEventFields fields = MI_EVENT_TIME;
    for (guint bit = 0; bit < G_N_ELEMENTS(optional_fields); bit++)
      fields |= trial >> bit & 1 ? optional_fields[bit] : 0;
    g_autoptr(MiEvents) events = pet_random_events(scanner, counts[trial / 16], fields, &random);
    for (gsize event = 0; trial & 8 && event < events->count; event++)
      events->times[event] = 0;
    g_autoptr(MiPetData) data =
        read_data(write_data("a.lmDat", (MiPetData){.events = events}), NULL);
    pet_assert_same_events(data->events, events);
  }
}

static void test_ambiguous_and_damaged_list_mode(void) {
  g_autoptr(MiScanner) scanner = pet_scanner(pet_layout(200, 8, 20));
  MiRandom random = mi_random_new(10, 0);
  g_autoptr(MiEvents) events =
      pet_random_events(scanner, 300, MI_EVENT_TIME | MI_EVENT_TOF, &random);
  MiPetData data = {.events = events};
  const char *path = write_data("a.lmDat", data);
  assert_unreadable(cut_short(path, 4), NULL, "cut short");
  assert_unreadable(cut_short(path, 12), NULL, "records of 16");

  GError *error = NULL;
  g_autoptr(MiScanner) small = pet_scanner(pet_layout(20, 2, 2));
  g_assert_null(mi_pet_data_read(path, &(MiPetReadOptions){small}, NULL, &error));
  mi_assert_error_mentions(&error, path, "Event 0", "0 to 39", NULL);
  g_assert_null(mi_pet_data_read(path, &(MiPetReadOptions){NULL, "long"}, NULL, &error));
  mi_assert_error_mentions(&error, "tof-randoms", NULL);

  for (gsize event = 0; event < events->count; event++)
    events->tof[event] = fabsf(events->tof[event]);
  assert_unreadable(write_data("a.lmDat", data), NULL, "--record-layout");
  g_autoptr(MiPetData) as_tof = read_data(path, "tof"), as_randoms = read_data(path, "randoms");
  pet_assert_same_events(as_tof->events, events);
  g_assert_cmpfloat(as_randoms->events->background[7], ==, events->tof[7]);

  events->tof[123] = NAN;
  assert_unreadable(write_data("a.lmDat", data), "tof", "Event 123");
  assert_unreadable(mi_test_file("text.lmDat", "This is a letter and no list of events.", -1), NULL,
                    "no sense");
  assert_unreadable(mi_test_file("empty.lmDat", "", 0), NULL, "empty");
}

static void keep_note(const char *sentence, gpointer notes) {
  g_string_append(notes, sentence);
}

static void test_conversions(void) {
  MiRandom random = mi_random_new(11, 0);
  g_autoptr(MiBinning) binning = pet_binning(pet_layout(26, 3, 5));
  MiScanner *scanner = binning->scanner;
  g_autoptr(MiEvents) events = pet_random_events(scanner, 5000, MI_EVENT_TOF, &random);
  g_autoptr(GString) notes = g_string_new("");
  MiTask task = {.note = keep_note, .user_data = notes};
  const char *first = mi_test_path("first.his");
  g_assert_true(mi_pet_data_write(first, &(MiPetData){NULL, events, scanner}, &task, NULL));
  g_autofree char *outside = g_strdup_printf("%.0f of 5000", 5000 - described(first, "sum"));
  g_assert_true(strstr(notes->str, outside) && strstr(notes->str, "times of flight"));

  const char *path = first, *const chain[] = {"b.npy", "b.lmDat", "b.shis", "b.l", "b.his"};
  for (gsize i = 0; i < G_N_ELEMENTS(chain); i++) {
    g_autoptr(MiPetData) data = read_data(path, NULL);
    path = write_data(chain[i], (MiPetData){data->histogram, data->events, scanner});
  }
  assert_same_file(path, first);

  GError *error = NULL;
  g_assert_false(mi_pet_data_write(first, &(MiPetData){.events = events}, NULL, &error));
  mi_assert_error_mentions(&error, "--scanner", NULL);
  g_assert_false(mi_pet_data_check_name("a.nii", &error));
  mi_assert_error_mentions(&error, ".his .npy .csv .shis .lmDat", NULL);
  g_autoptr(MiHistogram) halves = mi_histogram_new(binning, NULL);
  halves->values[3] = 0.5F;
  g_assert_false(mi_pet_data_write(mi_test_path("c.lmDat"), &(MiPetData){halves, NULL, scanner},
                                   NULL, &error));
  mi_assert_error_mentions(&error, "0.5 counts", NULL);
}

static void test_damaged_histograms(void) {
  g_autoptr(MiBinning) binning = pet_binning(pet_layout(16, 2, 4));
  g_autoptr(MiHistogram) histogram = mi_histogram_new(binning, NULL);
  const char *path = write_data("d.his", (MiPetData){histogram});
  assert_unreadable(cut_short(path, 1), NULL,
                    "4 × 16 × 5 bins of float32 take 1280 bytes, but 1279");
  assert_unreadable(cut_short(path, 1290), NULL, "header");
  const guint32 huge[9] = {732174000, 3, 0, 1U << 30, 0, 1U << 30, 1, 0}, flat[9] = {732174000, 2};
  assert_unreadable(mi_test_file("huge.his", huge, sizeof huge), NULL, "damaged");
  assert_unreadable(mi_test_file("flat.his", flat, sizeof flat), NULL, "2 axes");
  assert_unreadable(mi_test_file("other.his", (guint32[9]){1}, sizeof flat), NULL,
                    "no YRT-PET histogram");

  histogram->values[9] = 3;
  histogram->values[20] = -2;
  path = write_data("d.shis", (MiPetData){histogram, NULL, binning->scanner});
  assert_unreadable(path, NULL, "-2 in record 1");
  assert_unreadable(cut_short(path, 2), NULL, "cut short");
}

void add_data_file_tests(void) {
  g_test_add_func("/list-mode/layouts-are-inferred", test_layouts_are_inferred);
  g_test_add_func("/list-mode/ambiguous-and-damaged", test_ambiguous_and_damaged_list_mode);
  g_test_add_func("/data/conversions", test_conversions);
  g_test_add_func("/data/damaged-histograms", test_damaged_histograms);
}
