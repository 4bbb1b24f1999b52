#include "io/pet/scanner-file.h"

#include "base/array.h"
#include "base/units.h"
#include "io/file.h"
#include "io/neighbour.h"
#include "io/pet/crystal-map.h"
#include "pet/binning.h"

#include <string.h>

#define VERSION 3.2
// YRT-PET keeps the version as a float32.
#define VERSION_TOLERANCE 1e-4
#define MAX_LENGTH 1e9

const MiChoice mi_scanner_presets[] = {
    {"inveon", N_("Siemens Inveon")},
    {"mct", N_("Siemens Biograph mCT")},
    {"vision", N_("Siemens Biograph Vision 600")},
    {"mmr", N_("Siemens Biograph mMR")},
    {"discovery-mi", N_("GE Discovery MI, 4 rings of blocks")},
    {"discovery-mi-3", N_("GE Discovery MI, 3 rings of blocks")},
    {"discovery-mi-5", N_("GE Discovery MI, 5 rings of blocks")},
    {"signa", N_("GE Signa PET/MR")},
    {NULL},
};

typedef enum {
  COUNT,
  LENGTH, // or a time
  ANGLE,  // degrees in the file
} Kind;

// An optional key is 0 where absent. Those from ringsPerBlock on are Michelo's own, and YRT-PET
// ignores them.
static const struct {
  const char *key, *old_key;
  gsize offset;
  Kind kind;
  gboolean optional;
} keys[] = {
    {"axialFOV", NULL, offsetof(MiScannerLayout, axial_length), LENGTH},
    {"crystalSize_z", NULL, offsetof(MiScannerLayout, crystal_height), LENGTH},
    {"crystalSize_trans", NULL, offsetof(MiScannerLayout, crystal_width), LENGTH},
    {"crystalDepth", NULL, offsetof(MiScannerLayout, crystal_depth), LENGTH},
    {"scannerRadius", NULL, offsetof(MiScannerLayout, radius), LENGTH},
    {"detsPerRing", "dets_per_ring", offsetof(MiScannerLayout, per_ring), COUNT},
    {"numRings", "num_rings", offsetof(MiScannerLayout, rings), COUNT},
    {"numDOI", "num_doi", offsetof(MiScannerLayout, layers), COUNT},
    {"maxRingDiff", "max_ring_diff", offsetof(MiScannerLayout, max_ring_difference), COUNT},
    {"minAngDiff", "min_ang_diff", offsetof(MiScannerLayout, min_separation), COUNT},
    {"detsPerBlock", "dets_per_block", offsetof(MiScannerLayout, per_block), COUNT, TRUE},
    {"ringsPerBlock", NULL, offsetof(MiScannerLayout, rings_per_block), COUNT, TRUE},
    {"gapPeriod", NULL, offsetof(MiScannerLayout, gap_period), COUNT, TRUE},
    {"ringGapPeriod", NULL, offsetof(MiScannerLayout, ring_gap_period), COUNT, TRUE},
    {"radialBins", NULL, offsetof(MiScannerLayout, radial_bins), COUNT, TRUE},
    {"firstAngle", NULL, offsetof(MiScannerLayout, first_angle), ANGLE, TRUE},
    {"interactionDepth", NULL, offsetof(MiScannerLayout, interaction_depth), LENGTH, TRUE},
    {"tofFwhm", NULL, offsetof(MiScannerLayout, tof_fwhm), LENGTH, TRUE},
    {"tofBinWidth", NULL, offsetof(MiScannerLayout, tof_bin_width), LENGTH, TRUE},
    {"tofBins", NULL, offsetof(MiScannerLayout, tof_bins), COUNT, TRUE},
};

static MiScannerLayout read_layout(MiJsonReader *reader) {
  MiScannerLayout layout = {0};
  for (gsize i = 0; i < G_N_ELEMENTS(keys); i++) {
    // As in YRT-PET, the old spelling wins.
    gboolean old = keys[i].old_key && mi_json_member(reader, keys[i].old_key);
    const char *key = old ? keys[i].old_key : keys[i].key;
    gpointer member = G_STRUCT_MEMBER_P(&layout, keys[i].offset);
    if (keys[i].optional && !mi_json_member(reader, key))
      continue;
    if (keys[i].kind == COUNT)
      *(int *)member = mi_json_get_integer(reader, key, 0, G_MAXINT32);
    else if (keys[i].kind == ANGLE)
      *(double *)member = mi_radians(mi_json_get_number(reader, key, -360, 360));
    else
      *(double *)member =
          mi_json_get_number(reader, key, keys[i].optional ? 0 : 1 / MAX_LENGTH, MAX_LENGTH);
  }
  return layout;
}

// The file that an optional key names, or NULL.
static char *named_file(MiJsonReader *reader, const char *key) {
  const char *name = mi_json_member(reader, key) ? mi_json_get_string(reader, key) : "";
  return *name ? mi_path_named_in(reader->path, name) : NULL;
}

// The table and the mask, which may be NULL, are counted before anything is built.
static MiScanner *build_scanner(const char *name, const MiScannerLayout *layout,
                                const char *lut_path, const char *mask_path, GError **error) {
  if (!mi_scanner_layout_check(layout, error))
    return NULL;
  gsize expected = (gsize)layout->per_ring * layout->rings * layout->layers, count = expected;
  g_autoptr(GBytes) lut = NULL;
  g_autoptr(GBytes) mask = NULL;
  if ((lut_path && !(lut = mi_lut_map(lut_path, &count, error))) ||
      (mask_path && !(mask = mi_mask_map(mask_path, error))))
    return NULL;
  if (count != expected)
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("It has %zu detectors, but its look-up table “%s” has %zu."), expected,
                        lut_path, count);
  if (mask && g_bytes_get_size(mask) != expected)
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("Its mask “%s” describes %zu detectors, but it has %zu."), mask_path,
                        g_bytes_get_size(mask), expected);
  return mi_scanner_new(name, layout, lut ? g_bytes_get_data(lut, NULL) : NULL,
                        mask ? g_bytes_get_data(mask, NULL) : NULL, error);
}

static MiScanner *scanner_from_json(const json_t *root, const char *path, GError **error) {
  MiJsonReader reader = {root, path};
  mi_json_get_number(&reader, "VERSION", 0, VERSION + VERSION_TOLERANCE);
  const char *name = mi_json_get_string(&reader, "scannerName");
  MiScannerLayout layout = read_layout(&reader);
  g_autofree char *lut_path = named_file(&reader, "detCoord");
  g_autofree char *mask_path = named_file(&reader, "detMask");
  if (!mi_json_finish(&reader, error))
    return NULL;
  MiScanner *scanner = build_scanner(name, &layout, lut_path, mask_path, error);
  mi_error_name_file(error, path);
  return scanner;
}

static json_t *read_source(const char *source, GError **error) {
  g_autoptr(GString) names = g_string_new("");
  for (const MiChoice *preset = mi_scanner_presets; preset->name; preset++) {
    g_string_append_printf(names, " %s", preset->name);
    if (g_ascii_strcasecmp(source, preset->name) != 0)
      continue;
    g_autofree char *resource =
        g_strdup_printf("/org/michelo/Michelo/data/scanners/%s.json", preset->name);
    g_autoptr(GBytes) text = g_resources_lookup_data(resource, 0, error);
    return text ? mi_json_parse(g_bytes_get_data(text, NULL), source, error) : NULL;
  }
  if (!strpbrk(source, "./") && !g_file_test(source, G_FILE_TEST_EXISTS))
    return mi_fail_null(error, MI_ERROR_SETTING,
                        _("“%s” is neither a file nor a built-in scanner. Those are:%s."), source,
                        names->str);
  return mi_json_read(source, error);
}

MiScanner *mi_scanner_read(const char *source, GError **error) {
  const MiFormat *format = strpbrk(source, "./") ? mi_format_recognise(source, NULL, NULL) : NULL;
  gboolean table = mi_path_has_suffix(source, ".txt") || mi_path_has_suffix(source, ".csv");
  if (format == &mi_format_crystal_map || (table && format != &mi_format_scanner))
    return mi_crystal_map_read(source, error);
  g_autoptr(json_t) root = read_source(source, error);
  return root ? scanner_from_json(root, source, error) : NULL;
}

// Writes a file beside the JSON, and names it there.
static gboolean write_companion(json_t *root, const char *key, const char *path, const char *suffix,
                                gboolean (*write)(const char *, const MiScanner *, GError **),
                                const MiScanner *scanner, GError **error) {
  int stem = (int)(strlen(path) - (mi_path_has_suffix(path, ".json") ? strlen(".json") : 0));
  g_autofree char *companion = g_strdup_printf("%.*s%s", stem, path, suffix);
  g_autofree char *name = g_path_get_basename(companion);
  json_object_set_new(root, key, mi_json_string(name));
  return write(companion, scanner, error);
}

gboolean mi_scanner_write(const char *path, const MiScanner *scanner, GError **error) {
  const MiScannerLayout *layout = &scanner->layout;
  g_autoptr(json_t) root =
      json_pack("{sfso}", "VERSION", VERSION, "scannerName", mi_json_string(scanner->name));
  for (gsize i = 0; i < G_N_ELEMENTS(keys); i++) {
    double value = keys[i].kind == COUNT ? G_STRUCT_MEMBER(int, layout, keys[i].offset)
                                         : G_STRUCT_MEMBER(double, layout, keys[i].offset);
    if (value != 0 || !keys[i].optional)
      json_object_set_new(root, keys[i].key,
                          mi_json_number(keys[i].kind == ANGLE ? mi_degrees(value) : value));
  }
  // With these files YRT-PET sees the same detectors, though it ignores our own keys.
  gboolean with_lut = !scanner->generated || layout->first_angle || layout->interaction_depth;
  gboolean with_mask = scanner->mask || layout->gap_period || layout->ring_gap_period;
  g_autoptr(MiOutputs) outputs = mi_outputs_begin();
  return (!with_lut ||
          write_companion(root, "detCoord", path, ".lut", mi_lut_write, scanner, error)) &&
         (!with_mask ||
          write_companion(root, "detMask", path, ".mask", mi_mask_write, scanner, error)) &&
         mi_json_write(path, root, error) && mi_outputs_commit(outputs, error);
}

void mi_scanner_describe(const MiScanner *scanner, MiFacts *facts) {
  const MiScannerLayout *layout = &scanner->layout;
  guint32 masked = 0, gaps = 0;
  for (guint32 id = 0; id < scanner->n_detectors; id++) {
    masked += scanner->mask && !scanner->mask[id];
    gaps += mi_scanner_is_gap(scanner, id);
  }
  mi_facts_add_text(facts, "scanner", _("Scanner"), scanner->name);
  mi_facts_add_number(facts, "detectors", _("Detectors"), scanner->n_detectors, NULL);
  mi_facts_add_number(facts, "detectors_per_ring", _("Detectors per ring"), layout->per_ring, NULL);
  mi_facts_add_number(facts, "rings", _("Rings"), layout->rings, NULL);
  mi_facts_add_number(facts, "layers", _("Layers"), layout->layers, NULL);
  mi_facts_add_number(facts, "gaps", _("Gap positions"), gaps, NULL);
  mi_facts_add_number(facts, "masked", _("Switched off"), masked, NULL);
  mi_facts_say(facts, _("Block"), _("%d across × %d along the axis"), scanner->block_positions,
               scanner->block_rings);
  mi_facts_put(facts, "block", json_pack("[ii]", scanner->block_positions, scanner->block_rings));
  mi_facts_add_number(facts, "radius", _("Radius"), layout->radius, "mm");
  mi_facts_add_number(facts, "axial_length", _("Axial length"), layout->axial_length, "mm");
  mi_facts_add_number(facts, "field_diameter", _("Field of view"),
                      2 * mi_scanner_field_radius(scanner), "mm");
  mi_facts_add_number(facts, "max_ring_difference", _("Maximum ring difference"),
                      layout->max_ring_difference, NULL);
  mi_facts_add_number(facts, "min_angle_difference", _("Minimum angle difference"),
                      layout->min_separation, NULL);
  if (layout->per_ring % 2 == 0) {
    gsize shape[3];
    mi_binning_shape(layout, shape);
    g_autofree char *text = mi_shape_describe(3, shape);
    mi_facts_say(facts, _("Histogram"), _("%s bins"), text);
    mi_facts_put(
        facts, "histogram_shape",
        mi_json_numbers((double[]){(double)shape[0], (double)shape[1], (double)shape[2]}, 3));
  }
}

static gboolean recognise(const MiProbe *probe) {
  return (mi_probe_has_json_key(probe, "scannerName") ||
          mi_probe_has_json_key(probe, "axialFOV")) &&
         !mi_probe_has_json_key(probe, "michelo");
}

gboolean mi_scanner_file_describe(const char *path, MiFacts *facts, const MiTask *task,
                                  GError **error) {
  g_autoptr(MiScanner) scanner = mi_scanner_read(path, error);
  if (!scanner)
    return FALSE;
  mi_scanner_describe(scanner, facts);
  MiGrid grid = mi_scanner_grid(scanner);
  mi_facts_add_grid(facts, &grid);
  return TRUE;
}

const MiFormat mi_format_scanner = {
    .name = "scanner",
    .title = N_("YRT-PET scanner (JSON)"),
    .holds = MI_HOLDS_PET_SCANNER,
    .recognise = recognise,
    .describe = mi_scanner_file_describe,
};
