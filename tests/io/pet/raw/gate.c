#include "io/file.h"
#include "source.h"

#include <math.h>
#include <string.h>

#define COUNT 1000

static const char *write_lines(const char *name, const MiEvents *events, const MiScanner *scanner,
                               const char *mask) {
  g_autoptr(GString) text = gate_lines(events, scanner, mask);
  return mi_test_file(name, text->str, -1);
}

static void assert_same_pairs(const MiEvents *found, const MiEvents *expected) {
  g_assert_cmpmem(found->pairs, 8 * found->count, expected->pairs, 8 * expected->count);
}

static void assert_same_places(const MiScanner *found, const MiScanner *expected) {
  g_assert_true(found->layout.per_ring == 96 && found->layout.rings == 6);
  for (gsize i = 0; i < 3 * (gsize)expected->n_detectors; i++)
    g_assert_cmpfloat_with_epsilon(found->positions[i], expected->positions[i], 0.02);
}

static void test_ascii(void) {
  g_autoptr(MiScanner) scanner = gate_scanner(0.4);
  g_autoptr(MiEvents) events = source_events(scanner, COUNT);
  g_autoptr(GString) text = gate_lines(events, scanner, WHOLE_MASK);
  gssize half = strchr(text->str + text->len / 2, '\n') + 1 - text->str;
  const char *path = mi_test_file("runCoincidences.dat", text->str, half);
  mi_test_file("runCoincidences_1.dat", text->str + half, -1);
  write_lines("rundelay.dat", events->delayeds, scanner, WHOLE_MASK);
  write_lines("run2delay.dat", events, scanner, WHOLE_MASK);

  g_autoptr(MiPetData) data = read_with(path, NULL, "");
  assert_same_places(data->scanner, scanner);
  assert_same_pairs(data->events, events);
  assert_same_pairs(data->events->delayeds, events->delayeds);
  g_assert_cmpmem(data->events->times, sizeof(guint32) * COUNT, events->times,
                  sizeof(guint32) * COUNT);
  for (gsize i = 0; i < COUNT; i++)
    g_assert_cmpfloat_with_epsilon(data->events->tof[i], events->tof[i], 1e-2);
  assert_source_backprojected(path, NULL, 0.5);

  const struct {
    const char *flags;
    gsize count;
  } choices[] = {
      {"events=trues", 700},
      {"events=scatter", 200},
      {"events=randoms", 100},
      {"events=delayeds", 100},
      {"events=scatter scatter-kinds=compton", 100},
      {"events=scatter scatter-kinds=any", 300},
      {"energy-window=425,650", 900},
      {"time-window=0.1,0.35", 250},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(choices); i++) {
    g_autoptr(MiPetData) part = read_with(path, NULL, choices[i].flags);
    g_assert_cmpuint(part->events->count, ==, choices[i].count);
    g_assert_cmpint(!part->events->labels, ==, g_str_has_prefix(choices[i].flags, "events"));
  }
  g_autoptr(MiPetData) free_ends = read_with(path, NULL, "gate-positions=true");
  g_assert_nonnull(free_ends->events->ends);
  assert_source_found(free_ends, NULL, 0.3);
}

// The positions place the ids on a scanner that starts elsewhere; the flags do so without them.
static void test_other_numbering(void) {
  g_autoptr(MiScanner) own = gate_scanner(0), turned = gate_scanner(-G_PI / 2);
  g_autoptr(MiEvents) events = source_events(own, COUNT);
  g_autoptr(MiPetData) placed =
      read_with(write_lines("a.dat", events, own, WHOLE_MASK), turned, "");
  assert_source_found(placed, turned, 0.3);

  const char *path = write_lines("b.dat", events, own, "111111110001111111");
  assert_refused(path, NULL, "", MI_ERROR_MISSING, "--scanner");
  g_assert_cmpfloat(described(path, "trues"), ==, 700);
  g_autoptr(MiPetData) stated = read_with(path, turned, "gate-modules=2,2 crystal-rotation=24");
  assert_same_pairs(stated->events, placed->events);
  g_autoptr(MiPetData) mirrored = read_with(path, own, "gate-crystals=4,3 mirror-crystals=true");
  g_assert_cmpuint(mirrored->events->pairs[0] % 96, ==, 95 - events->pairs[0] % 96);
  g_autoptr(MiScanner) other = pet_scanner(pet_layout(60, 6, 10));
  assert_refused(mi_test_path("a.dat"), other, "", MI_ERROR_MISMATCH, "6 rings of 96");
  assert_refused(path, own, "gate-sectors=12,1 gate-modules=2,1 gate-crystals=4,6",
                 MI_ERROR_MISSING, "--gate-modules");

  // Seen from the other end, ids run clockwise and towards −z.
  for (gsize i = 0; i < 3 * (gsize)own->n_detectors; i++)
    own->positions[i] *= i % 3 == MI_X ? 1 : -1;
  g_autoptr(MiEvents) flipped = source_events(own, COUNT);
  g_autoptr(MiPetData) data = read_with(write_lines("c.dat", flipped, own, WHOLE_MASK), NULL, "");
  assert_source_found(data, NULL, 0.3);
}

// An ecat system has three volume ids. This one has 2 rings of 24 blocks, every other one shifted.
static void test_staggered_ecat(void) {
  g_autoptr(MiScanner) scanner = gate_scanner(0);
  for (guint32 id = 0; id < scanner->n_detectors; id++) {
    int block = (int)id % 96 / 4;
    double angle = block * G_PI / 12, across = (id % 4 - 1.5) * 4;
    float *at = scanner->positions + 3 * (gsize)id;
    at[MI_X] = (float)(70 * cos(angle) - across * sin(angle));
    at[MI_Y] = (float)(70 * sin(angle) + across * cos(angle));
    at[MI_Z] += (float)(block % 2 * 5 - 2);
  }
  g_autoptr(GString) text = g_string_new("");
  MiRandom random = mi_random_new(5, 0);
  for (int i = 0; i < 2 * COUNT; i++) {
    guint32 id = mi_random_below(&random, scanner->n_detectors), ring = id / 96;
    const float *at = mi_scanner_position(scanner, id);
    g_string_append_printf(
        text, " 0 %d 0 0.0 0.0 0.0 %.23e 0.511 %.3e %.3e %.3e 0 %u %u 0 0 0 0 0.0 0.0%s", i / 2,
        1e-3 * i, at[0], at[1], at[2], ring / 3 * 24 + id % 96 / 4, ring % 3 * 4 + id % 4,
        i % 2 ? "\n" : "");
  }
  g_autoptr(MiPetData) data = read_with(mi_test_file("ecat.dat", text->str, -1), NULL, "");
  g_assert_cmpuint(data->scanner->n_detectors, ==, scanner->n_detectors);
  g_assert_cmpfloat(mi_test_relative_max(data->scanner->positions, scanner->positions,
                                         3 * (gsize)scanner->n_detectors),
                    <, 5e-3);
}

static void test_masks(void) {
  g_autoptr(MiScanner) scanner = gate_scanner(0);
  g_autoptr(MiEvents) events = source_events(scanner, 200);
  MiRandom random = mi_random_new(1, 0);
  for (int round = 0; round < 12; round++) {
    char mask[] = WHOLE_MASK;
    for (int entry = 0; entry < 18; entry++)
      mask[entry] = (char)(entry == 4 || entry == 5 || entry == 9 || entry == 10
                               ? mask[entry - 1]
                               : '0' + (entry == 11 || mi_random_below(&random, 2)));
    const char *path = write_lines("masked.dat", events, scanner, mask);
    g_autofree char *flags =
        g_strdup_printf("gate-modules=2,2 gate-mask=%s%s", mask, round % 2 ? WHOLE_MASK : "");
    g_autoptr(MiPetData) data = read_with(path, scanner, flags);
    assert_same_pairs(data->events, events);
    g_assert_cmpint(data->events->tof != NULL, ==, mask[6] == '1');
    g_assert_cmpint(data->events->labels != NULL, ==, mask[1] == '1' && mask[12] == '1');
  }
  g_autoptr(MiPetData) told =
      read_with(write_lines("told.dat", events, scanner, "010000111111100000"), NULL, "");
  assert_same_pairs(told->events, events);
  g_assert_true(told->events->tof && !told->events->labels);
  const char *path = write_lines("untold.dat", events, scanner, "010000000001100000");
  assert_refused(path, scanner, "", MI_ERROR_MISSING, "--gate-mask");
  assert_refused(path, scanner, "gate-mask=0", MI_ERROR_MISMATCH, "16 columns");
  assert_refused(path, scanner, "gate-mask=012", MI_ERROR_SETTING, "zeros and ones");
}

static void test_damaged_lines(void) {
  g_autoptr(MiScanner) scanner = gate_scanner(0);
  g_autoptr(MiEvents) events = source_events(scanner, COUNT);
  g_autoptr(GString) sound = gate_lines(events, scanner, WHOLE_MASK);
  g_auto(GStrv) lines = g_strsplit(sound->str, "\n", -1);
  lines[0][200] = '\0';
  lines[16][30] = 'x';
  strstr(lines[40], "5.110e-01")[6] = '+'; // a sound energy, however odd
  memcpy(strstr(lines[99], "   -1") - 6, "  900", 5);
  memcpy(strstr(lines[500], "5.110e-01"), "      nan", 9);
  lines[COUNT - 1][100] = '\0';
  g_autofree char *text = g_strjoinv("\r\n", lines);
  g_autoptr(MiPetSurvey) survey =
      mi_pet_survey(mi_test_file("hurt.dat", text, -1), NULL, NULL, NULL);
  g_assert_cmpfloat(survey->prompts, ==, COUNT - 5);
  assert_same_places(survey->stream->scanner, scanner);
  g_autofree char *places = mi_skipped_describe(&survey->stream->damage);
  g_assert_cmpstr(places, ==,
                  "hurt.dat, line 1; hurt.dat, line 17; hurt.dat, line 100; hurt.dat, line 501; "
                  "hurt.dat, line 1000");
  assert_unreadable(mi_test_file("words.dat", "no numbers\n", -1), NULL, "no ASCII coincidences");
}

static const char *root_file(const char *name) {
  g_autofree char *relative = g_strdup_printf("tests/io/pet/raw/root/%s.root", name);
  return mi_test_source_path(relative);
}

static void test_root(void) {
  g_autoptr(MiScanner) scanner = gate_scanner(0);
  g_autoptr(MiPetData) data = read_with(root_file("zlib"), NULL, "");
  g_assert_true(data->events->count == 300 && data->events->delayeds->count == 20);
  g_assert_cmpfloat_with_epsilon(data->events->duration, 29.9, 0.002);
  g_assert_cmpfloat(described(root_file("zlib"), "trues"), ==, 240);
  assert_same_places(data->scanner, scanner);
  assert_source_found(data, NULL, 0.3);
  assert_source_backprojected(root_file("zlib"), NULL, 0.5);
  for (const char *const *name = (const char *const[]){"lz4", "zstd", "xz", NULL}; *name; name++) {
    g_autoptr(MiPetData) other = read_with(root_file(*name), NULL, "");
    pet_assert_same_events(other->events, data->events);
  }
  assert_unreadable(cut_short(root_file("zlib"), 55000), NULL, "cut short");
}

// Whatever byte is hit, the file is read or refused by name.
static void test_damaged_root(void) {
  g_autoptr(GBytes) file = mi_file_map(root_file("lz4"), NULL);
  gsize size = g_bytes_get_size(file), refused = 0;
  MiRandom random = mi_random_new(2, 0);
  for (int round = 0; round < 60; round++) {
    g_autofree guint8 *bytes = g_memdup2(g_bytes_get_data(file, NULL), size);
    for (int hit = 0; hit < 8; hit++)
      bytes[mi_random_below(&random, size)] = mi_random_bits(&random);
    g_autoptr(GError) error = NULL;
    g_autoptr(MiPetData) data =
        mi_pet_data_read(mi_test_file("hit.root", bytes, (gssize)size), NULL, NULL, &error);
    g_assert_true(data ? data->events->count <= 300 : strstr(error->message, "hit.root") != NULL);
    refused += !data;
  }
  g_assert_cmpuint(refused, >, 10);
}

void add_gate_tests(void) {
  g_test_add_func("/gate/ascii", test_ascii);
  g_test_add_func("/gate/other-numbering", test_other_numbering);
  g_test_add_func("/gate/staggered-ecat", test_staggered_ecat);
  g_test_add_func("/gate/masks", test_masks);
  g_test_add_func("/gate/damaged-lines", test_damaged_lines);
  g_test_add_func("/gate/root", test_root);
  g_test_add_func("/gate/damaged-root", test_damaged_root);
}
