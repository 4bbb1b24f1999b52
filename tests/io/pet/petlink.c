#include "helpers.h"
#include "io/file.h"
#include "pet/corrections/lines.h"
#include "pet/randoms.h"

#include <stdlib.h>

static const char *sample(const char *name) {
  return mi_test_shared("real/pet-mmr-listmode/%s", name);
}

typedef struct {
  gsize direct, within_two, planes, by_crystal[9];
} Tally;

static Tally tally(const MiEvents *events) {
  Tally found = {0};
  for (gsize event = 0; event < events->count; event++) {
    int a = (int)events->pairs[2 * event], b = (int)events->pairs[2 * event + 1];
    found.direct += a / 504 == b / 504;
    found.within_two += abs(a / 504 - b / 504) <= 2;
    found.planes += a / 504 + b / 504;
    found.by_crystal[a % 9]++;
    found.by_crystal[b % 9]++;
  }
  return found;
}

static void test_measured_scan(void) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(MiPetData) data = read_data(sample("small_listmode_file.l"), NULL);
  MiEvents *events = data->events;
  g_assert_cmpuint(events->count, ==, 218881);
  g_assert_cmpuint(events->delayeds->count, ==, 35320);
  g_assert_cmpfloat(events->duration, ==, 0.613);
  g_assert_cmpuint(events->pairs[0], ==, 29 * 504 + 33);
  g_assert_cmpuint(events->pairs[1], ==, 15 * 504 + 327);

  Tally prompts = tally(events), delayeds = tally(events->delayeds);
  g_assert_true(prompts.direct == 2740 && delayeds.direct == 572);
  g_assert_true(prompts.within_two == 13243 && delayeds.within_two == 2772);
  g_assert_cmpfloat_with_epsilon((double)(prompts.planes - delayeds.planes) / (218881 - 35320),
                                 67.87, 0.005);
  const gsize by_crystal[] = {0, 56153, 65321, 64938, 67449, 67768, 64665, 65235, 56873};
  for (int crystal = 0; crystal < 9; crystal++)
    g_assert_cmpuint(prompts.by_crystal[crystal] + delayeds.by_crystal[crystal], ==,
                     by_crystal[crystal]);

  g_autoptr(MiBinning) binning = mi_binning_new(data->scanner, NULL);
  g_autoptr(MiEvents) usable = mi_events_usable(events, binning, NULL);
  g_assert_true(usable == events);
  // A tenth of the crystals saw no delayed, and all must still expect some.
  g_auto(MiLineSums) sums = mi_line_sums((MiLineCounts){events->delayeds}, NULL, binning);
  g_autofree float *factors = mi_randoms_from_fans(sums.crystals, binning);
  for (guint32 id = 0; id < data->scanner->n_detectors; id++)
    g_assert_cmpint(factors[id] > 0, ==, id % 9 != 0);
}

static void test_other_ways_in(void) {
  if (!mi_test_have_shared())
    return;
  g_assert_cmpfloat(described(sample("PET_ACQ_small.l.hdr.STIR"), "delayeds"), ==, 35320);
  g_autoptr(GBytes) bytes = mi_file_map(sample("small_listmode_file.l"), NULL);
  g_autoptr(MiPetData) data = read_data(
      mi_test_file("scan.bf", g_bytes_get_data(bytes, NULL), (gssize)g_bytes_get_size(bytes)),
      NULL);
  g_autoptr(MiPetData) copy = read_data(write_data("copy.l", *data), NULL);
  pet_assert_same_events(copy->events, data->events);
  pet_assert_same_events(copy->events->delayeds, data->events->delayeds);
  g_assert_cmpstr(copy->scanner->name, ==, "Siemens Biograph mMR");
}

static void test_preset(void) {
  g_autoptr(MiScanner) mmr = read_scanner("mmr");
  g_autoptr(MiBinning) binning = mi_binning_new(mmr, NULL);
  gsize recorded = 0;
  for (gsize chord = 0; chord < binning->n_chords; chord++)
    recorded += !(binning->chord_flags[chord] & MI_CHORD_UNRECORDED);
  g_assert_cmpuint(recorded, ==, 344 * 252);
  g_assert_cmpuint(binning->n_ring_pairs, ==, 4084);
  g_assert_cmpfloat_with_epsilon(mi_scanner_position(mmr, 0)[MI_Y], -335, 1e-4);
  g_assert_cmpfloat_with_epsilon(mi_scanner_position(mmr, 126)[MI_X], 335, 1e-4);
  MiGrid grid = mi_scanner_grid(mmr);
  g_assert_true(grid.size[MI_X] == 144 && grid.size[MI_Z] == 127);
  g_assert_cmpfloat_with_epsilon(grid.voxel[MI_Z], 2.03125, 1e-6);
}

static const char *header_with(const char *lines) {
  g_autofree char *text =
      g_strconcat("!INTERFILE :=\r\ndata format := CoincidenceList\r\n"
                  "name of data file := C:\\scans\\words.l ; moved\r\nNumber of Rings := 2\r\n"
                  "%maximum ring difference:=1\r\n%number of projections:=5\r\n",
                  lines, NULL);
  return mi_test_file("header.txt", text, -1);
}

static void test_headers_and_damage(void) {
  // A tag at 7 ms, a prompt in the central bin of view 1 in plane 2, another tag, and a delayed.
  const guint32 words[] = {0x80000007, 0x40000000 | ((2 * 6 + 1) * 5 + 2), 0xe0000001, 0};
  const char *path = mi_test_file("words.l", words, sizeof words);
  g_autoptr(MiPetData) data = read_data(header_with("%number of views:=6"), NULL);
  g_assert_null(data->scanner);
  g_assert_true(data->events->count == 1 && data->events->delayeds->count == 1);
  g_assert_true(data->events->pairs[0] == 12 + 1 && data->events->pairs[1] == 7);
  g_assert_cmpuint(data->events->times[0], ==, 7);

  assert_unreadable(header_with(""), NULL, "number of views");
  assert_unreadable(header_with("%number of views:=6\n%axial compression:=11"), NULL, "not 11");
  assert_unreadable(header_with("%number of views:=6\nname of data file:=gone.l"), NULL, "gone.l");
  assert_unreadable(cut_short(path, 1), NULL, "cut short");
  assert_unreadable(mi_test_file("far.l", (guint32[]){0, 0x7fffffff}, 8), NULL, "Word 1");

  GError *error = NULL;
  g_autoptr(MiScanner) other = pet_scanner(pet_layout(72, 8, 9));
  g_assert_null(mi_pet_data_read(path, &(MiPetReadOptions){other}, NULL, &error));
  mi_assert_error_mentions(&error, "64 rings", "8 rings", NULL);
}

void add_petlink_tests(void) {
  g_test_add_func("/petlink/measured-scan", test_measured_scan);
  g_test_add_func("/petlink/other-ways-in", test_other_ways_in);
  g_test_add_func("/petlink/preset", test_preset);
  g_test_add_func("/petlink/headers-and-damage", test_headers_and_damage);
}
