// The formats of scanners and simulators, on the ring of plain.json: 8 blocks of 2 × 2 crystals.
#include "io/samples/making.h"

#include <math.h>

#define N_EVENTS 32

// Its position in the ring is the id's lowest four bits.
static guint64 detector(guint event, int end) {
  return (event + 8 * end) % 16 + (event / 16 + end) % 2 * 16;
}

static void make_siemens(void) {
  make_text(
      "siemens.s.hdr",
      "!INTERFILE:=\ndata format:=sinogram\nname of data file:=siemens.s\n"
      "image data byte order:=LITTLEENDIAN\nnumber format:=signed integer\n"
      "!number of bytes per pixel:=2\nnumber of rings:=2\n%axial compression:=1\n"
      "%maximum ring difference:=1\nmatrix size [1]:=7\nmatrix size [2]:=8\nmatrix size [3]:=4\n"
      "gantry crystal radius (cm):=1.05\ndistance between rings (cm):=0.425\n"
      "isotope gamma halflife (sec):=6586.2\nimage duration (sec):=1.5\n");
  GByteArray *bytes = g_byte_array_new();
  for (guint bin = 0; bin < 2 * 7 * 8 * 4; bin++)
    append_little(bytes, bin % 5, 2);
  make_bytes("siemens.s", bytes);

  bytes = sample_bytes("list.l");
  g_autoptr(GByteArray) header = sample_bytes("list.l.hdr");
  g_byte_array_append(bytes, (guint8[140]){[128] = 'D', 'I', 'C', 'M', 0x29, 0, 0x10, 0x10}, 140);
  make_bytes("list.ptd", g_byte_array_append(bytes, header->data, header->len));
}

static void make_packets(void) {
  GByteArray *inveon = g_byte_array_new(), *safir = g_byte_array_new();
  g_byte_array_append(safir, (guint8[32]){"SAFIR CListModeData"}, 32);
  for (guint i = 0; i < N_EVENTS; i++) {
    guint64 a = detector(i, 0), b = detector(i, 1), delayed = i % 8 == 0;
    append_little(inveon, (1 - delayed) << 42 | a << 19 | (b + 160), 6);
    append_little(inveon, (guint64)0xa0 << 36, 6);
    append_little(safir, (guint64)1 << 63 | i, 8);
    append_little(safir, delayed << 62 | a / 16 | b / 16 << 8 | a % 16 << 16 | b % 16 << 32, 8);
  }
  make_bytes("mouse.lst", inveon);
  make_bytes("point.safir", safir);
}

static void append_number(GString *line, const char *format, double number) {
  char digits[G_ASCII_DTOSTR_BUF_SIZE];
  g_string_append_printf(line, " %s", g_ascii_formatd(digits, sizeof digits, format, number));
}

// Without `whole`, a photon has only its event, time, energy and volume ids.
static void make_gate(const char *file, guint count, gboolean whole) {
  g_autoptr(GString) text = g_string_new("");
  for (guint hit = 0; hit < 2 * count; hit++) {
    int id = (int)detector(hit / 2, hit % 2), sector = id % 16 / 2, ring = id / 16;
    double angle = sector * G_PI / 4, across = id % 2 * 4 - 2;
    g_string_append_printf(text, whole ? " 0 %u 0 1.5 0.0 0.0" : " %u", hit / 2 + (hit % 7 == 0));
    append_number(text, "%.14e", 1e-3 * (hit - hit % 2) + 1e-11 * (hit % 3));
    append_number(text, "%.3f", 0.511);
    const double place[] = {11.5 * cos(angle) - across * sin(angle),
                            11.5 * sin(angle) + across * cos(angle), 4.25 * (ring - 0.5)};
    for (int axis = 0; whole && axis < 3; axis++)
      append_number(text, "%.2f", place[axis]);
    g_string_append_printf(text, " 0 %d 0 0 %d 0%s%s", sector, 2 * ring + id % 2,
                           whole ? " 0 0 0 0 0.0 0.0" : "", hit % 2 ? "\n" : "");
  }
  make_text(file, text->str);
}

// Ids have 4 bits for the sector, 3 for the module, 1 for the submodule and 7 for the crystal.
static void make_lmf(void) {
  GByteArray *bytes = g_byte_array_new();
  append_big(bytes, 0xf101700670020002, 8);
  append_big(bytes, 0x00020604c900, 6);
  for (guint hit = 0; hit < 2 * N_EVENTS; hit++) {
    guint64 id = detector(hit / 2, hit % 2);
    append_big(bytes, (guint64)1e9 * (hit / 2) + hit % 3, 8);
    append_big(bytes, id % 16 / 2 << 12 | (id / 16 * 2 + id % 2) << 1, 2);
    append_big(bytes, 170, 1);
    append_big(bytes, hit / 2, 4);
    append_big(bytes, hit % 9 == 0, 1);
  }
  make_bytes("singles.ccs", bytes);
  make_text("singles.cch", "ring diameter: 2.1 cm\ncrystal radial size: 2 mm\n"
                           "crystal axial pitch: 4.25 mm\ncrystal tangential pitch: 4 mm\n"
                           "clock time step: 1 ps\nenergy step: 3 keV\n");
}

static void copy_root(const char *file) {
  g_autofree char *source = g_strconcat("tests/io/pet/raw/root/", file, NULL);
  g_autoptr(GFile) from = g_file_new_for_path(mi_test_source_path(source));
  g_autoptr(GFile) to = g_file_new_for_path(made_path(file));
  g_assert_true(g_file_copy(from, to, G_FILE_COPY_NONE, NULL, NULL, NULL, NULL));
}

void make_raw_pet_samples(void) {
  make_siemens();
  make_packets();
  make_gate("runCoincidences.dat", N_EVENTS, TRUE);
  make_gate("rundelay.dat", 2, TRUE);
  make_gate("idsCoincidences.dat", N_EVENTS, FALSE);
  make_lmf();
  copy_root("plain.root");
  copy_root("zlib.root");
  copy_root("lz4.root");
}
