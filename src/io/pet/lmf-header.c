#include "io/pet/lmf-header.h"

#include "io/text.h"

#include <math.h>
#include <string.h>

#define NEW_STYLE 0xfffc
#define MAX_PATTERNS 8
#define KIND_SHIFT 12
#define EVENT_KIND 0x0
#define SIMULATION_KIND 0xc
#define BIT(n) (1U << (n))
// Coincidences, neighbours and FPGA bytes; and multiple ids.
#define UNKNOWN_EVENT_BITS (BIT(11) | BIT(8) | BIT(1))
#define UNKNOWN_SIMULATION_BITS BIT(5)

typedef struct {
  const guint8 *bytes;
  gsize length, next;
} Reader;

// Zeros past the end.
static guint64 take(Reader *reader, guint size, gboolean big_endian) {
  guint64 number = 0;
  for (guint i = 0; i < size; i++, reader->next++)
    if (reader->next < reader->length)
      number |= (guint64)reader->bytes[reader->next] << 8 * (big_endian ? size - 1 - i : i);
  return number;
}

// From the top, runs of ones and zeros mark the bits of each level.
static gboolean split_rule(int bits[MI_N_LEVELS + 1], guint64 rule, int width) {
  int bit = width - 1;
  for (int level = 0; level <= MI_N_LEVELS; level++) {
    for (bits[level] = 0; bit >= 0 && (int)(rule >> bit & 1) == !(level % 2); bit--)
      bits[level]++;
    if (bits[level] == 0 && level < MI_N_LEVELS)
      return FALSE;
  }
  return bit < 0;
}

static MiLmfField add_field(MiLmfHeader *header, gboolean present, guint size) {
  MiLmfField field = {header->record_size, present ? size : 0};
  header->record_size += field.size;
  return field;
}

static void lay_out(MiLmfHeader *header, guint event, guint simulation, guint id_size) {
  add_field(header, TRUE, 8); // the time
  header->id = add_field(header, TRUE, id_size);
  header->gantry = add_field(header, TRUE, 2 * (!!(event & BIT(5)) + !!(event & BIT(4))));
  add_field(header, !!(event & BIT(3)), 4);
  header->energy = add_field(header, !!(event & BIT(9)), 1);
  header->run = add_field(header, !!(simulation & BIT(7)), 4);
  header->event = add_field(header, !!(simulation & BIT(8)), 4);
  add_field(header, !!(simulation & BIT(10)), 2); // the source, its place, and the photon's
  add_field(header, !!(simulation & BIT(9)), 6);
  add_field(header, !!(simulation & BIT(6)), 6);
  header->phantom_compton = add_field(header, !!(simulation & BIT(11)), 1);
  header->detector_compton = add_field(header, !!(simulation & BIT(4)), 1);
}

gboolean mi_lmf_parse_records(MiLmfHeader *header, GBytes *file, const char *path, GError **error) {
  Reader reader = {g_bytes_get_data(file, NULL), g_bytes_get_size(file)};
  guint mark = take(&reader, 2, FALSE);
  gboolean old = mark < NEW_STYLE || mark > NEW_STYLE + 2;
  guint id_size = old ? 2 : 2U << (mark - NEW_STYLE);
  reader.next = old ? 0 : reader.next;
  gboolean sound = split_rule(header->id_bits, take(&reader, id_size, old), 8 * (int)id_size);
  take(&reader, id_size, old); // the totals
  for (int direction = 0; direction < 2; direction++) {
    int highest[MI_N_LEVELS + 1];
    guint64 word = take(&reader, id_size, old);
    mi_lmf_split_id(highest, sound ? word : 0, sound ? header : &(MiLmfHeader){0});
    for (int level = 0; level < MI_N_LEVELS; level++)
      header->blocks.counts[level][direction] = highest[level] + 1;
  }
  guint kinds = take(&reader, 2, TRUE), event = 0, simulation = 0;
  for (guint i = 0; i < MIN(kinds, MAX_PATTERNS); i++) {
    guint pattern = take(&reader, 2, TRUE);
    event = pattern >> KIND_SHIFT == EVENT_KIND ? pattern : event;
    simulation = pattern >> KIND_SHIFT == SIMULATION_KIND ? pattern : simulation;
  }
  if (!sound || kinds > MAX_PATTERNS || reader.next > reader.length || !(event & BIT(10)))
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” does not start with the header of LMF singles that have detector ids."),
                   path);
  simulation = event & BIT(2) ? simulation : 0;
  if (event & UNKNOWN_EVENT_BITS || simulation & UNKNOWN_SIMULATION_BITS)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” holds LMF coincidences, neighbours, FPGA bytes or multiple ids. Only "
                     "plain singles can be read."),
                   path);
  header->size = reader.next;
  lay_out(header, event, simulation, id_size);
  return TRUE;
}

// In mm, ps and keV.
static double parse_quantity(char *text) {
  static const struct {
    const char *name;
    double size;
  } units[] = {{"fm", 1e-12}, {"nm", 1e-6}, {"mum", 1e-3}, {"um", 1e-3}, {"mm", 1},    {"cm", 10},
               {"m", 1e3},    {"fs", 1e-3}, {"ps", 1},     {"ns", 1e3},  {"mus", 1e6}, {"us", 1e6},
               {"ms", 1e9},   {"s", 1e12},  {"eV", 1e-3},  {"keV", 1},   {"MeV", 1e3}};
  char *unit = text + strcspn(text, " \t");
  if (*unit)
    *unit++ = '\0';
  double number = NAN;
  for (gsize i = 0; i < G_N_ELEMENTS(units); i++)
    if (g_ascii_strcasecmp(g_strstrip(unit), units[i].name) == 0 &&
        mi_text_to_number(text, &number))
      return number * units[i].size;
  return NAN;
}

// Leaves `value` alone where the key is absent.
static gboolean find_quantity(double *value, GStrv lines, const char *key, const char *path,
                              GError **error) {
  for (guint i = 0; lines[i]; i++) {
    g_auto(GStrv) parts = g_strsplit(lines[i], ":", 2);
    if (!parts[0] || !parts[1] || g_ascii_strcasecmp(g_strstrip(parts[0]), key) != 0)
      continue;
    *value = parse_quantity(g_strstrip(parts[1]));
    return (*value >= 0 && isfinite(*value)) ||
           mi_fail(error, MI_ERROR_FORMAT, _("Line %u of “%s”: “%s” must be a number and a unit."),
                   i + 1, path, key);
  }
  return TRUE;
}

gboolean mi_lmf_parse_text(MiLmfHeader *header, const char *path, GError **error) {
  static const char *const levels[] = {"rsector", "module", "submodule", "crystal"};
  header->clock_step = 1; // what GATE writes
  header->energy_step = 3;
  g_autofree char *text =
      g_file_test(path, G_FILE_TEST_EXISTS) ? mi_text_read(path, error) : g_strdup("");
  if (!text)
    return FALSE;
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  MiBlocks *blocks = &header->blocks;
  double diameter = 0;
  if (!find_quantity(&header->clock_step, lines, "clock time step", path, error) ||
      !find_quantity(&header->energy_step, lines, "energy step", path, error) ||
      !find_quantity(&diameter, lines, "ring diameter", path, error) ||
      !find_quantity(&blocks->depth, lines, "crystal radial size", path, error))
    return FALSE;
  gboolean placed = diameter > 0;
  for (int level = 0; level < MI_N_LEVELS; level++) {
    for (int direction = level == MI_SECTOR ? MI_ALONG : MI_ACROSS; direction < 2; direction++) {
      g_autofree char *key = g_strdup_printf("%s %s pitch", levels[level],
                                             direction == MI_ALONG ? "axial" : "tangential");
      if (!find_quantity(&blocks->pitches[level][direction], lines, key, path, error))
        return FALSE;
      placed &= blocks->counts[level][direction] == 1 || blocks->pitches[level][direction] > 0;
    }
    blocks->first_z -= (blocks->counts[level][MI_ALONG] - 1) * blocks->pitches[level][MI_ALONG] / 2;
  }
  blocks->pitches[MI_SECTOR][MI_ACROSS] = 2 * G_PI / blocks->counts[MI_SECTOR][MI_ACROSS];
  blocks->radius = placed ? (diameter + blocks->depth) / 2 : 0;
  return header->clock_step > 0 ||
         mi_fail(error, MI_ERROR_FORMAT, _("“%s” has a clock time step of 0."), path);
}
