#include "io/pet/scanner-file.h"
#include "source.h"

#include <string.h>

static const MiSinogramLayout small = {96, 6, 3, 4, 2, 48, 5, 60};

static GByteArray *list_words(const MiEvents *events, const MiSinogramLayout *layout) {
  GByteArray *bytes = g_byte_array_new();
  for (gsize i = 0; i < events->count; i++) {
    const guint32 *ids = events->pairs + 2 * i;
    guint32 words[] = {0x80000000 | events->times[i], 0xa0000123,
                       0x40000000 | siemens_address(layout, ids, events->tof[i], FALSE),
                       siemens_address(layout, ids, 0, TRUE)};
    g_byte_array_append(bytes, (guint8 *)words, i % 10 == 9 ? 16 : 12);
  }
  return bytes;
}

static char *header_text(const MiSinogramLayout *layout, gboolean list, const char *more) {
  return g_strdup_printf(
      "!INTERFILE:=\r\ndata format:=%s\r\nname of data file:=D:\\raw\\scan.%s\r\n"
      "isotope gamma halflife (sec):=6586.2\r\nnumber of rings:=%d\r\n%%axial compression:=%d\r\n"
      "%%maximum ring difference:=%d\r\n%%number of TOF time bins:=%d\r\n%s:=%d\r\n%s:=%d\r\n"
      "matrix size [3]:=%d\r\nnumber format:=signed integer\r\n!number of bytes per pixel:=2\r\n%s",
      list ? "CoincidenceList" : "sinogram", list ? "l" : "s", layout->rings, layout->span,
      layout->max_ring_difference, layout->tof_bins,
      list ? "%number of projections" : "matrix size [1]", layout->radial_bins,
      list ? "%number of views" : "matrix size [2]", mi_sinogram_n_views(layout),
      mi_sinogram_n_planes(layout), more);
}

static const char *write_header(const MiSinogramLayout *layout, gboolean list, const char *more) {
  g_autofree char *text = header_text(layout, list, more);
  return mi_test_file(list ? "scan.l.hdr" : "scan.s.hdr", text, -1);
}

static const char *write_ptd(const GByteArray *payload, const MiSinogramLayout *layout,
                             gboolean list, const char *more) {
  static const guint8 dicom[148] = {[128] = 'D', 'I', 'C', 'M', 0x29, 0, 0x10, 0x10, 'O', 'B'};
  g_autofree char *text = header_text(layout, list, more);
  g_autoptr(GByteArray) bytes = g_byte_array_new();
  g_byte_array_append(bytes, payload->data, payload->len);
  g_byte_array_append(bytes, dicom, sizeof dicom);
  g_byte_array_append(bytes, (guint8 *)text, strlen(text) + 1);
  return mi_test_file("scan.ptd", bytes->data, bytes->len);
}

static void test_list_mode(void) {
  const struct {
    const char *preset, *system;
    MiSinogramLayout layout;
  } scanners[] = {
      {"mmr", "!originating system:=2008", {504, 64, 1, 60, 1, 344, 1}},
      {"mct", "!originating system:=1104", {672, 55, 11, 49, 2, 400, 13, 312}},
      {"vision", "!originating system:=1208", {798, 80, 19, 79, 8, 520, 33, 143.231}},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(scanners); i++) {
    const MiSinogramLayout *layout = &scanners[i].layout;
    g_autoptr(MiScanner) scanner = read_scanner(scanners[i].preset);
    g_autoptr(MiEvents) events = source_events(scanner, 1500);
    // Without a blur, nearly all would share the central TOF bin.
    MiRandom random = mi_random_new(4, 0);
    for (gsize k = 0; k < events->count; k++)
      events->tof[k] += (float)(layout->tof_bin_width * mi_random_between(&random, -0.5, 0.5));
    g_autoptr(GByteArray) words = list_words(events, layout);
    mi_test_file("scan.l", words->data, words->len);
    g_autoptr(MiPetData) data = read_with(write_header(layout, TRUE, scanners[i].system), NULL, "");
    g_assert_cmpstr(data->scanner->name, ==, scanner->name);
    g_assert_true(data->events->count == 1500 && data->events->delayeds->count == 150);
    g_assert_true(data->half_life == 6586.2 && data->events->duration == 1.5);
    g_assert_true(layout->span == 1 ? !data->layout.span
                                    : mi_sinogram_layout_equal(&data->layout, layout));
    // The lines that stand for a bin are real ones, and fall in that bin again.
    for (gsize k = 0; k < events->count; k++) {
      const guint32 *ids = data->events->pairs + 2 * k;
      g_assert_true(scanner->active[ids[0]] && scanner->active[ids[1]]);
      g_assert_cmpint(
          siemens_address(layout, ids, data->events->tof ? data->events->tof[k] : 0, FALSE), ==,
          siemens_address(layout, events->pairs + 2 * k, events->tof[k], FALSE));
    }
    assert_source_found(data, NULL, 1);
    const char *ptd = write_ptd(words, layout, TRUE, scanners[i].system);
    g_autoptr(MiPetData) wrapped = read_with(ptd, NULL, "");
    pet_assert_same_events(wrapped->events, data->events);
    g_autoptr(MiPetData) bare =
        read_with(mi_test_file("bare.l", words->data, words->len), scanner, "");
    pet_assert_same_events(bare->events, data->events);
    if (layout->span == 1)
      assert_source_backprojected(ptd, NULL, 0.5);
  }
}

static MiScanner *small_scanner(void) {
  MiScannerLayout layout = pet_layout(96, 6, 16);
  layout.max_ring_difference = small.max_ring_difference;
  layout.tof_fwhm = 80;
  layout.tof_bins = small.tof_bins;
  layout.tof_bin_width = small.tof_bin_width;
  return pet_scanner(layout);
}

static GByteArray *sinogram_bytes(const MiEvents *events) {
  guint size = 2 * 6 * mi_sinogram_n_planes(&small) * 24 * 48;
  gint16 *counts = g_malloc0(size);
  for (const MiEvents *list = events; list; list = list->delayeds)
    for (gsize i = 0; i < list->count; i++)
      counts[siemens_address(&small, list->pairs + 2 * i, list->tof ? list->tof[i] : 0,
                             !list->tof)]++;
  return g_byte_array_new_take((guint8 *)counts, size);
}

static void assert_same_sinograms(const MiPetData *found, const MiPetData *expected) {
  g_assert_cmpmem(found->sinogram->values, 4 * found->sinogram->count, expected->sinogram->values,
                  4 * expected->sinogram->count);
  g_assert_cmpmem(found->delayeds->values, 4 * found->delayeds->count, expected->delayeds->values,
                  4 * expected->delayeds->count);
}

static void test_sinograms(void) {
  g_autoptr(MiScanner) scanner = small_scanner();
  g_autoptr(MiEvents) events = source_events(scanner, 2000);
  g_autoptr(GByteArray) bytes = sinogram_bytes(events), words = list_words(events, &small);
  const char *path = mi_test_file("scan.s", bytes->data, bytes->len);
  assert_refused(path, scanner, "", MI_ERROR_MISSING, "header");
  const char *header = write_header(&small, FALSE, "scan data type description [2]:=randoms");
  g_autoptr(MiPetData) data = read_with(header, scanner, "");
  assert_source_found(data, scanner, 0.6);
  g_assert_true(mi_scanner_write(mi_test_path("small.json"), scanner, NULL));
  assert_source_backprojected(header, "small.json", 0.8);

  g_autoptr(MiPetData) formed =
      mi_pet_data_form_sinograms(&(MiPetData){NULL, events, scanner}, &small, FALSE, NULL, NULL);
  assert_same_sinograms(formed, data);
  g_autoptr(MiPetData) by_payload = read_with(path, scanner, "");
  assert_same_sinograms(by_payload, data);
  g_autoptr(MiPetData) wrapped = read_with(write_ptd(bytes, &small, FALSE, ""), scanner, "");
  assert_same_sinograms(wrapped, data);
  const char *list = write_ptd(words, &small, TRUE, "");
  g_autoptr(MiPetStream) stream =
      mi_pet_stream_open(list, &(MiPetReadOptions){scanner}, NULL, NULL);
  g_autoptr(MiPetData) streamed =
      mi_pet_stream_sinograms(stream, stream->layout, FALSE, NULL, NULL);
  assert_same_sinograms(streamed, data);
  assert_source_backprojected(list, "small.json", 0.8);

  g_autoptr(MiPetData) reversed = read_with(header, scanner, "reverse-tof=true");
  gsize slab = data->delayeds->count;
  g_assert_cmpmem(reversed->sinogram->values + slab, 4 * slab, data->sinogram->values + 3 * slab,
                  4 * slab);
}

static void test_refusals(void) {
  g_autoptr(MiScanner) scanner = small_scanner(), untimed = pet_scanner(pet_layout(96, 6, 16));
  guint32 words[256];
  for (int i = 0; i < 256; i++)
    words[i] = i % 2 ? 0xc0001234 + i : 0x4321U + i;
  mi_test_file("scan.s", words, sizeof words);
  mi_test_file("scan.l", words, sizeof words);
  const struct {
    gboolean list;
    const char *line, *words;
  } cases[] = {
      {TRUE, "%LM event and tag words format (bits):=64", "64-bit"},
      {TRUE, "", "64-bit"},
      {TRUE, "%number of views:=13", "13 views"},
      {FALSE, "%compression:=on", "compressed"},
      {FALSE, "", "cut short"},
      {FALSE, "matrix size [3]:=20", "20 planes"},
      {FALSE, "number format:=text", "number format"},
      {FALSE, "data offset in bytes [1]:=-4", "data offset"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
    assert_refused(write_header(&small, cases[i].list, cases[i].line), scanner, "", MI_ERROR_FORMAT,
                   cases[i].words);
  assert_refused(write_header(&small, FALSE, ""), untimed, "", MI_ERROR_MISSING, "--tof-bin-width");
  assert_unreadable(mi_test_file("plain.ptd", words, sizeof words), NULL, "DICOM part");
}

void add_siemens_tests(void) {
  g_test_add_func("/siemens/list-mode", test_list_mode);
  g_test_add_func("/siemens/sinograms", test_sinograms);
  g_test_add_func("/siemens/refusals", test_refusals);
}
