// STIR's Interfile projection data: a header (.hs) and the numbers that it names (.s).
#include "io/pet/stir.h"

#include "base/units.h"
#include "io/file.h"
#include "io/neighbour.h"
#include "io/pet/data-formats.h"
#include "io/pet/scanner-file.h"
#include "io/text.h"

#include <math.h>
#include <string.h>

#define MAX_LENGTH_CM 1e6

typedef struct {
  MiKeys keys;
  MiSinogramLayout layout;
  MiRingGeometry ring;
  MiStorage storage;
  int views;
  int *segments, *tof_bins;
} Header;

static void clear_header(Header *header) {
  mi_keys_clear(&header->keys);
  g_free(header->segments);
  g_free(header->tof_bins);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Header, clear_header)

// Whether the listed segments are those of the layout, in some order, which it notes.
static gboolean match_segments(Header *header, const GArray *lows, const GArray *highs,
                               const GArray *sizes) {
  const MiSinogramLayout *layout = &header->layout;
  if (mi_sinogram_n_segments(layout) != (int)lows->len)
    return FALSE;
  for (guint i = 0; i < lows->len; i++) {
    int index = header->segments[i] = mi_sinogram_segment_of(layout, g_array_index(lows, int, i));
    MiSegment segment = mi_sinogram_segment(layout, index);
    for (guint earlier = 0; earlier < i; earlier++)
      if (header->segments[earlier] == index)
        return FALSE;
    if (segment.low != g_array_index(lows, int, i) ||
        segment.high != g_array_index(highs, int, i) ||
        segment.n_planes != g_array_index(sizes, int, sizes->len > 1 ? i : 0))
      return FALSE;
  }
  return TRUE;
}

static void read_segments(Header *header, const char *axial_key) {
  MiKeys *keys = &header->keys;
  MiSinogramLayout *layout = &header->layout;
  guint count = mi_keys_integer(keys, "matrix size [4]", 1, MI_MAX_HEADER_SIZE, NAN);
  g_autoptr(GArray) lows = mi_keys_list(keys, "minimum ring difference per segment");
  g_autoptr(GArray) highs = mi_keys_list(keys, "maximum ring difference per segment");
  g_autoptr(GArray) sizes = mi_keys_list(keys, axial_key);
  if (lows->len != count || highs->len != count || (sizes->len != count && sizes->len != 1)) {
    mi_keys_fail(keys,
                 _("It has %u segments, but lists %u least and %u greatest ring differences, and "
                   "%u axial sizes."),
                 count, lows->len, highs->len, sizes->len);
    return;
  }
  int central = 0;
  for (guint i = 0; i < count; i++) {
    int low = g_array_index(lows, int, i), high = g_array_index(highs, int, i);
    layout->max_ring_difference = MAX(layout->max_ring_difference, MAX(ABS(low), ABS(high)));
    central = low <= 0 && high >= 0 ? high : central;
  }
  header->segments = g_new0(int, count);
  // An even span has the same central segment as the odd span above it.
  for (layout->span = 2 * central + 1; layout->span >= MAX(2 * central, 1); layout->span--)
    if (layout->max_ring_difference < layout->rings && match_segments(header, lows, highs, sizes))
      return;
  mi_keys_fail(keys,
               _("Its ring differences and axial sizes are not those of one span on %d rings."),
               layout->rings);
}

static void read_tof(Header *header) {
  MiKeys *keys = &header->keys;
  int count = header->layout.tof_bins =
      mi_keys_integer(keys, "matrix size [5]", 1, MI_MAX_HEADER_SIZE, 1);
  if (count == 1)
    return;
  const char *width = mi_keys_either(keys, MI_STIR_TOF_WIDTH, "Size of timing bin (ps)");
  const char *fwhm = mi_keys_either(keys, MI_STIR_TOF_FWHM, "timing resolution (ps)");
  header->layout.tof_bin_width =
      mi_keys_number(keys, width, 1e-6, 1e9, NAN) *
      mi_keys_integer(keys, "TOF mashing factor", 1, MI_MAX_HEADER_SIZE, 1);
  header->ring.tof_fwhm = fmax(mi_keys_number(keys, fwhm, -1, 1e9, 0), 0);
  g_autoptr(GArray) order = mi_keys_list(keys, "TOF bin order");
  g_autofree guint8 *seen = g_malloc0(count);
  header->tof_bins = g_new(int, count);
  for (int slot = 0; slot < count; slot++) {
    int index = (guint)slot < order->len ? g_array_index(order, int, slot) + count / 2 : slot;
    if (index < 0 || index >= count || seen[index]++)
      mi_keys_fail(keys, _("“TOF bin order” must name each of the %d bins once."), count);
    header->tof_bins[slot] = count - 1 - index; // STIR counts towards the first end
  }
}

// Where the stated ring cannot have given these views, the views are trusted.
static void fit_ring_to_views(Header *header, const MiTask *task) {
  MiSinogramLayout *layout = &header->layout;
  int views = header->views, stated = layout->per_ring;
  layout->mashing = MAX((stated / 2 + views - 1) / views, 1);
  if (stated % 2 == 0 && mi_sinogram_n_views(layout) == views)
    return;
  double radius = header->ring.radius + header->ring.depth;
  double natural = layout->bin_size > 0 ? G_PI * radius / layout->bin_size / (2 * views) : 1;
  layout->mashing = (int)CLAMP(round(natural), 1, MAX(MI_MAX_HEADER_SIZE / 2 / views, 1));
  layout->per_ring = 2 * views * layout->mashing;
  header->ring.angle -= G_PI * (layout->mashing - 1) / layout->per_ring;
  mi_task_note(task,
               _("The %d views of “%s” do not fit its %d detectors per ring, so %d are assumed."),
               views, header->keys.path, stated, layout->per_ring);
}

static gboolean parse_header(Header *header, const char *text, const char *path, const MiTask *task,
                             GError **error) {
  MiKeys *keys = &header->keys;
  *keys = mi_keys_parse(text, path);
  MiSinogramLayout *layout = &header->layout;
  header->storage = mi_storage_from_keys(keys);
  gboolean by_views = header->storage.by_views =
      mi_keys_mention(keys, "matrix axis label [3]", "view");
  if (!mi_keys_mention(keys, by_views ? "matrix axis label [2]" : "matrix axis label [3]",
                       "axial") ||
      !mi_keys_mention(keys, "matrix axis label [4]", "segment"))
    mi_keys_fail(keys,
                 _("Axes 2 and 3 must be view and axial coordinate, and axis 4 the segment."));
  header->storage.scale = (float)mi_keys_number(keys, "image scaling factor", -1e38, 1e38, 1);
  header->storage.offset = (gsize)mi_keys_number(keys, "data offset in bytes", 0, 1e15, 0);
  header->views = mi_keys_integer(keys, by_views ? "matrix size [3]" : "matrix size [2]", 1,
                                  MI_MAX_HEADER_SIZE / 2, NAN);
  layout->radial_bins = mi_keys_integer(keys, "matrix size [1]", 1, MI_MAX_HEADER_SIZE, NAN);
  layout->rings = mi_keys_integer(keys, "Number of rings", 1, MI_MAX_HEADER_SIZE / 4, NAN);
  layout->per_ring = mi_keys_integer(keys, "Number of detectors per ring", -1, MI_MAX_HEADER_SIZE,
                                     2 * header->views);
  if (mi_keys_mention(keys, "applied corrections", "arc"))
    layout->bin_size = 10 * mi_keys_number(keys,
                                           mi_keys_either(keys, "effective central bin size (cm)",
                                                          "Default bin size (cm)"),
                                           1e-9, MAX_LENGTH_CM, NAN);
  header->ring = (MiRingGeometry){
      .radius = 5 * mi_keys_number(keys, "Inner ring diameter (cm)", 1e-9, MAX_LENGTH_CM, NAN),
      .depth = 10 * mi_keys_number(keys, "Average depth of interaction (cm)", 0, MAX_LENGTH_CM, 0),
      .ring_pitch =
          10 * mi_keys_number(keys, "Distance between rings (cm)", 1e-9, MAX_LENGTH_CM, NAN),
      .angle = mi_radians(mi_keys_number(keys, "View offset (degrees)", -360, 360, 0)),
  };
  read_segments(header, by_views ? "matrix size [2]" : "matrix size [3]");
  read_tof(header);
  header->storage.segments = header->segments;
  header->storage.tof_bins = header->tof_bins;
  if (!mi_keys_finish(keys, error))
    return FALSE;
  fit_ring_to_views(header, task);
  return mi_sinogram_layout_check(layout, error);
}

// The header cannot say where a scanner has gaps, but its name can.
static MiScanner *scanner_of(Header *header, GError **error) {
  static const struct {
    const char *words, *preset;
  } systems[] = {{"mMR", "mmr"}, {"mCT", "mct"}, {"Vision", "vision"}};
  MiKeys *keys = &header->keys;
  if (mi_keys_text(keys, MI_OWN_KEY_MARK " scanner")) {
    g_autofree char *path = mi_keys_file(keys, MI_OWN_KEY_MARK " scanner");
    return mi_keys_finish(keys, error) ? mi_scanner_read(path, error) : NULL;
  }
  const char *key = mi_keys_either(keys, "originating system", "Scanner type");
  for (gsize i = 0; i < G_N_ELEMENTS(systems); i++) {
    g_autoptr(MiScanner) preset = mi_keys_mention(keys, key, systems[i].words)
                                      ? mi_scanner_read(systems[i].preset, NULL)
                                      : NULL;
    if (preset && mi_sinogram_layout_check_fit(&header->layout, preset, "", NULL))
      return g_steal_pointer(&preset);
  }
  const char *name = mi_keys_text(keys, key);
  return mi_scanner_for_sinogram(name ? name : _("Unknown"), &header->layout, &header->ring, error);
}

MiScanner *mi_stir_scanner(const char *text, const char *path, GError **error) {
  g_auto(Header) header = {0};
  return parse_header(&header, text, path, NULL, error) ? scanner_of(&header, error) : NULL;
}

static MiSinogram *read_sinogram(Header *header, const char *path, const MiPetSource *source,
                                 GError **error) {
  g_autofree char *text = mi_text_read(path, error);
  if (!text || !parse_header(header, text, path, source->task, error))
    return NULL;
  MiKeys *keys = &header->keys;
  g_autofree char *data_path = mi_keys_file(keys, "name of data file");
  double duration = mi_keys_number(keys, "image duration (sec)", 0, G_MAXDOUBLE, 0);
  if (mi_keys_integer(keys, "number of time frames", 0, G_MAXINT32, 1) > 1)
    mi_task_note(source->task, _("Only the first time frame of “%s” is read."), path);
  g_autoptr(GBytes) bytes = mi_keys_finish(keys, error) ? mi_file_map(data_path, error) : NULL;
  header->storage.reverse_tof = mi_settings_switch(source->settings, &mi_setting_reverse_tof);
  MiSinogram *sinogram = bytes ? mi_stored_sinogram_read(&header->layout, &header->storage, bytes,
                                                         g_bytes_get_size(bytes), data_path, error)
                               : NULL;
  if (sinogram)
    sinogram->duration = duration;
  return sinogram;
}

static gboolean read_companion(MiPetData *data, int part, MiKeys *keys, const MiPetSource *source,
                               GError **error) {
  g_autofree char *key = g_strconcat(MI_OWN_KEY_MARK " ", mi_pet_parts[part].name, NULL);
  if (!mi_keys_text(keys, key))
    return TRUE;
  g_autofree char *path = mi_keys_file(keys, key);
  g_auto(Header) header = {0};
  if (!mi_keys_finish(keys, error) ||
      !(*mi_pet_data_part(data, part) = read_sinogram(&header, path, source, error)))
    return FALSE;
  MiSinogramLayout expected = data->sinogram->layout;
  expected.tof_bins = part == MI_PART_DELAYEDS ? 1 : expected.tof_bins;
  return mi_sinogram_layout_equal(&header.layout, &expected) ||
         mi_fail(error, MI_ERROR_MISMATCH, _("“%s” belongs to “%s”, but has other bins."), path,
                 keys->path);
}

// The header, also where `path` is that of the numbers.
static char *header_of(const char *path) {
  g_autofree char *header =
      mi_path_has_suffix(path, ".s") ? mi_path_with_ending(path, ".hs") : g_strdup(path);
  return mi_path_as_stored(header);
}

gboolean mi_stir_read(MiPetData *data, const MiPetSource *source, GError **error) {
  g_autofree char *path = header_of(source->path);
  g_auto(Header) header = {0};
  if (!(data->sinogram = read_sinogram(&header, path, source, error)) ||
      !(data->scanner = scanner_of(&header, error)))
    return FALSE;
  data->half_life = fmax(mi_keys_number(&header.keys, MI_STIR_HALF_LIFE, -1, G_MAXDOUBLE, 0), 0);
  for (int part = MI_PART_DELAYEDS; part < MI_N_PARTS; part++)
    if (!read_companion(data, part, &header.keys, source, error))
      return FALSE;
  return mi_keys_finish(&header.keys, error);
}

static gboolean recognise(const MiProbe *probe) {
  if (mi_path_has_suffix(probe->path, ".s")) {
    g_autofree char *header = header_of(probe->path);
    return g_file_test(header, G_FILE_TEST_IS_REGULAR);
  }
  return probe->text && strcasestr(probe->text, "INTERFILE") &&
         strcasestr(probe->text, "ring difference per segment");
}

const MiFormat mi_format_stir = {
    .name = "stir-sinogram",
    .title = N_("STIR Interfile sinogram"),
    .suffixes = ".hs",
    .holds = MI_HOLDS_PET_DATA,
    .recognise = recognise,
    .describe = mi_pet_file_describe,
};
