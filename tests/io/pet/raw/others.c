// Inveon, SAFIR, crystal maps, LMF and the presets.
#include "io/pet/scanner-file.h"
#include "source.h"

#include <math.h>
#include <string.h>

#define COUNT 1000

static void put_little(GByteArray *bytes, guint64 number, guint size) {
  g_byte_array_append(bytes, (guint8 *)&number, size);
}

static void put_big(GByteArray *bytes, guint64 number, guint size) {
  put_little(bytes, GUINT64_TO_BE(number) >> 8 * (8 - size), size);
}

static void test_inveon(void) {
  g_autoptr(MiScanner) scanner = read_scanner("inveon");
  g_autoptr(MiEvents) events = source_events(scanner, COUNT);
  g_autoptr(GByteArray) bytes = g_byte_array_new();
  for (guint64 i = 0; i < COUNT; i++) {
    guint64 packet =
        (i % 16) << 44 | (guint64)events->pairs[2 * i] << 19 | 3 << 17 | events->pairs[2 * i + 1];
    put_little(bytes, packet | (guint64)1 << 42, 6);
    put_little(bytes, i % 10 == 9 ? packet : (guint64)0xb1 << 36, 6);
    for (int tag = 0; tag < 5; tag++)
      put_little(bytes, (guint64)0xa0 << 36 | i, 6);
  }
  put_little(bytes, 25600, 6);
  put_little(bytes, 0, 2);
  const char *path = mi_test_file("mouse.lst", bytes->data, bytes->len);
  g_autoptr(MiPetData) data = read_with(path, NULL, "");
  g_clear_pointer(&events->tof, g_free);
  pet_assert_same_events(data->events, events);
  pet_assert_same_events(data->events->delayeds, events->delayeds);
  g_assert_true(data->events->duration == 1 && described(path, "damaged") == 2);
  assert_source_backprojected(path, NULL, 0.5);
  assert_unreadable(mi_test_file("notes.lst", "a list of other things\n", -1), NULL, "Most of");
}

static const char *write_map(const char *name, const MiScanner *scanner, const char *more) {
  g_autoptr(GString) text = g_string_new("# ring crystal x y z\n");
  for (guint32 id = scanner->n_detectors; id-- > 0;) {
    const float *at = mi_scanner_position(scanner, id);
    g_string_append_printf(text, "%u\t%u\t%.9g\t%.9g\t%.9g\n", id / 96, id % 96, at[0], at[1],
                           at[2]);
  }
  return mi_test_file(name, g_string_append(text, more)->str, -1);
}

static void test_crystal_maps(void) {
  g_autoptr(MiScanner) scanner = gate_scanner(1),
                       found = read_scanner(write_map("a.map", scanner, ""));
  gsize count = 3 * (gsize)scanner->n_detectors;
  g_assert_cmpfloat(mi_test_relative_max(found->positions, scanner->positions, count), ==, 0);
  g_assert_cmpfloat(mi_test_relative_max(found->directions, scanner->directions, count), <, 1e-4);
  g_assert_true(found->block_positions == 4 && found->block_rings == 3);
  g_autoptr(MiScanner) named = read_scanner(mi_test_file(
      "named.map",
      "z [mm];Detector;ring;y;x;gain\n2;1;1;0;9;1\n2;2;1;9;0;1\n2;3;1;0;-9;1\n2;4;1;-9;0;1\n", -1));
  g_assert_cmpmem(mi_scanner_position(named, 1), 12, ((float[]){0, 9, 2}), 12);
  const char *cases[][2] = {{"0\t0\t1\t2\t3\n", "577 crystals"}, {"0\t0.5\t1\t2\t3\n", "Line 578"}};
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    GError *error = NULL;
    g_assert_null(mi_scanner_read(write_map("bad.csv", scanner, cases[i][0]), &error));
    mi_assert_error_mentions(&error, "bad.csv", cases[i][1], NULL);
  }
}

static void test_safir(void) {
  g_autoptr(MiScanner) scanner = gate_scanner(0), smaller = pet_scanner(pet_layout(96, 4, 16));
  g_autoptr(MiEvents) events = source_events(scanner, COUNT);
  g_autoptr(GByteArray) bytes = g_byte_array_new();
  g_byte_array_append(bytes, (guint8[32]){"MUPET CListModeData"}, 32);
  for (guint64 i = 0; i < COUNT; i++) {
    guint64 a = events->pairs[2 * i], b = events->pairs[2 * i + 1];
    guint64 record = a / 96 | b / 96 << 8 | a % 96 << 16 | b % 96 << 32;
    put_little(bytes, (guint64)1 << 63 | i, 8);
    put_little(bytes, record, 8);
    put_little(bytes, record | (guint64)1 << 62, i % 10 == 9 ? 8 : 0);
  }
  const char *path = mi_test_file("point.clm", bytes->data, bytes->len);
  assert_refused(path, NULL, "", MI_ERROR_MISSING, "--scanner");
  assert_refused(path, smaller, "", MI_ERROR_MISMATCH, "lacks");
  g_assert_cmpfloat(described(path, "delayeds"), ==, 100);
  assert_source_backprojected(path, write_map("b.map", scanner, ""), 0.5);
}

static void test_safir_sample(void) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(MiPetData) data =
      read_with(mi_test_shared("real/pet-stir-samples/coincidencesLM.clm.safir"), NULL, "");
  const MiEvents *events = data->events;
  g_assert_true(data->scanner->layout.per_ring == 180 && data->scanner->layout.rings == 16);
  g_assert_cmpfloat(mi_scanner_ring_z(data->scanner, 15), ==, 16.75);
  g_assert_true(events->count == 1408 && !events->delayeds && events->times[1407] == 99);
  double point[3];
  nearest_point(point, events, data->scanner, 3);
  g_assert_cmpfloat(hypot(hypot(point[0], point[1]), point[2]), <, 0.1);
}

// Ids have 4 bits for the sector, 3 for the module, 1 for the submodule and 7 for the crystal.
static const char *write_lmf(const MiEvents *events, gboolean wide) {
  g_autoptr(GByteArray) bytes = g_byte_array_new();
  const guint32 words[] = {0xf101, 0xb616, 0xb206, 0x0204};
  put_little(bytes, 0xfffd, wide ? 2 : 0);
  for (int i = 0; i < 4; i++)
    (wide ? put_little : put_big)(bytes, words[i] | (i == 0 && wide ? 0xffff0000 : 0),
                                  wide ? 4 : 2);
  put_big(bytes, 0x00020604c900, 6);
  for (gsize i = 0; i < 3 * events->count; i++) {
    gsize event = i / 3, end = i % 3 == 2 ? 0 : i % 3 ^ (events->tof[event] > 0);
    guint32 id = events->pairs[2 * event + end], ring = id / 96, position = id % 96;
    // The third is a lone single 20 ns later. The clock ticks twice in a ps.
    put_big(bytes,
            (guint64)(2e9 * (double)event + 1e6 +
                      (i % 3 == 2 ? 4e4
                       : end      ? 0
                                  : 2 * events->tof[event])),
            8);
    put_big(bytes,
            position / 8 << 12 | (ring / 3 * 2 + position % 8 / 4) << 9 |
                (ring % 3 * 4 + position % 4) << 1,
            2);
    if (wide)
      put_big(bytes, 0, 2);
    put_big(bytes, event % 10 == 1 ? 100 : 170, 1);
    put_big(bytes, event + (event % 10 == 0 && end), 4);
    put_big(bytes, event % 10 == 1, 1);
  }
  return mi_test_file("singles.ccs", bytes->data, bytes->len);
}

static void test_lmf(void) {
  g_autoptr(MiScanner) scanner = gate_scanner(0);
  g_autoptr(MiEvents) events = source_events(scanner, COUNT);
  const char *path = write_lmf(events, FALSE);
  assert_refused(path, NULL, "", MI_ERROR_MISSING, "singles.cch");
  const char *text = mi_test_file(
      "singles.cch",
      "ring diameter: 13 cm\nmodule axial pitch: 1.3 cm\nmodule tangential pitch: 17 mm\n"
      "crystal radial size: 1 cm\ncrystal axial pitch: 4 mm\n"
      "crystal tangential pitch: 4000 mum\nclock time step: 500 fs\nenergy step: 3 keV\n",
      -1);
  for (int wide = 0; wide < 2; wide++) {
    g_autoptr(MiPetData) data = read_with(write_lmf(events, wide), NULL, "");
    g_assert_cmpuint(data->events->count, ==, COUNT);
    g_assert_cmpfloat(mi_test_relative_max(data->scanner->positions, scanner->positions,
                                           3 * (gsize)scanner->n_detectors),
                      <, 1e-6);
    assert_source_found(data, NULL, 0.3);
  }
  assert_source_backprojected(text, NULL, 0.5);
  g_assert_true(described(path, "trues") == 800 && described(path, "randoms") == 100);
  g_autoptr(MiPetData) cut = read_with(path, scanner, "energy-window=350,650");
  g_assert_cmpuint(cut->events->count, ==, 900);
  gsize close = 0;
  for (gsize i = 0; i < COUNT; i++)
    close += fabsf(events->tof[i]) <= 50;
  g_autoptr(MiPetData) narrow = read_with(path, NULL, "coincidence-window=0.05");
  g_assert_cmpfloat_with_epsilon((double)narrow->events->count, (double)close, 10);
  assert_unreadable(mi_test_file("other.ccs", "not LMF at all, but text", -1), NULL, "header");
}

static void test_presets(void) {
  const struct {
    const char *name;
    int crystals, rings, radial_bins;
    double radius;
  } presets[] = {
      {"inveon", 320, 80, 128, 85.124},        {"mct", 624, 52, 400, 428},
      {"vision", 760, 80, 520, 417},           {"mmr", 448, 64, 344, 335},
      {"discovery-mi", 544, 36, 415, 380.5},   {"discovery-mi-3", 544, 27, 415, 380.5},
      {"discovery-mi-5", 544, 45, 415, 380.5}, {"signa", 448, 45, 357, 320.3},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(presets); i++) {
    g_assert_cmpstr(mi_scanner_presets[i].name, ==, presets[i].name);
    g_autoptr(MiScanner) scanner = read_scanner(presets[i].name);
    g_autoptr(MiBinning) binning = mi_binning_new(scanner, NULL);
    int active = 0, recorded = 0;
    for (guint32 id = 0; id < scanner->n_detectors; id++)
      active += scanner->active[id];
    for (gsize chord = 0; chord < binning->n_chords; chord++)
      recorded += !(binning->chord_flags[chord] & MI_CHORD_UNRECORDED);
    g_assert_cmpint(active, ==, presets[i].crystals * presets[i].rings);
    g_assert_cmpint(recorded, ==, presets[i].radial_bins * scanner->layout.per_ring / 2);
    g_assert_cmpfloat_with_epsilon(mi_scanner_line_radius(scanner), presets[i].radius, 0.5);
  }
}

void add_other_format_tests(void) {
  g_test_add_func("/inveon/point", test_inveon);
  g_test_add_func("/safir/crystal-maps", test_crystal_maps);
  g_test_add_func("/safir/point", test_safir);
  g_test_add_func("/safir/sample", test_safir_sample);
  g_test_add_func("/lmf/point", test_lmf);
  g_test_add_func("/presets/facts", test_presets);
}
