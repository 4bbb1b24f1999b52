// Siemens 32-bit PETLINK list mode. An event is the address of its bin in span-1 sinograms:
//   (plane * views + view) * radial_bins + bin
#include "base/memory.h"
#include "io/file.h"
#include "io/pet/data-formats.h"
#include "io/pet/petlink-header.h"
#include "io/pet/scanner-file.h"

#include <string.h>

#define TAG 0x80000000U
#define PROMPT 0x40000000U
#define ADDRESS_MASK 0x3fffffffU
#define TIME_MASK 0x1fffffffU
#define WORDS_PER_STEP (1 << 22)
#define HEADER_SUFFIX ".hdr"
#define TAGS_THAT_PROVE 4

static const MiPetlinkShape mmr_shape = {64, 60, 252, 344};

static gboolean is_time_tag(guint32 word) {
  return (word & ~TIME_MASK) == TAG;
}

static guint32 word_at(const guint8 *bytes, gsize index) {
  guint32 word = 0;
  memcpy(&word, bytes + index * sizeof word, sizeof word);
  return word;
}

// An address is a plane and a place in it; adding their two entries gives the ids.
typedef struct {
  guint32 n_planes, n_places;
  guint32 *planes; // the first ids of the two rings
  guint32 *places; // the two positions
} Addresses;

static void clear_addresses(Addresses *addresses) {
  g_free(addresses->planes);
  g_free(addresses->places);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Addresses, clear_addresses)

// The planes run through the ring differences 0, −1, +1, −2, +2 …, each from the lowest rings up.
static gboolean list_addresses(Addresses *addresses, const MiPetlinkShape *shape, const char *path,
                               GError **error) {
  gsize reach = shape->max_ring_difference;
  addresses->n_planes = (2 * reach + 1) * shape->rings - reach * (reach + 1);
  addresses->n_places = shape->views * shape->radial_bins;
  if ((guint64)addresses->n_planes * addresses->n_places > ADDRESS_MASK + 1)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s”: %u sinograms of %u bins are more than 32-bit list mode can address."),
                   path, addresses->n_planes, addresses->n_places);
  guint32 *plane = addresses->planes = g_new0(guint32, 2 * (gsize)addresses->n_planes);
  for (int segment = 0; segment <= 2 * shape->max_ring_difference; segment++)
    for (int low = 0, high = (segment + 1) / 2; high < shape->rings; low++, high++) {
      *plane++ = (segment % 2 ? high : low) * 2 * shape->views;
      *plane++ = (segment % 2 ? low : high) * 2 * shape->views;
    }
  guint32 *place = addresses->places = g_new0(guint32, 2 * (gsize)addresses->n_places);
  for (int view = 0; view < shape->views; view++)
    for (int bin = 0; bin < shape->radial_bins; bin++, place += 2)
      mi_sinogram_positions(2 * shape->views, view, bin - shape->radial_bins / 2, (int *)place);
  return TRUE;
}

// Makes room for the prompts and the delayeds, with `count` left at 0.
static MiEvents *allocate_events(const guint8 *bytes, gsize n_words, GError **error) {
  gsize by_top_bits[4] = {0};
  for (gsize i = 0; i < n_words; i++)
    by_top_bits[word_at(bytes, i) / PROMPT]++;
  g_autoptr(MiEvents) events = mi_events_new(by_top_bits[1], MI_EVENT_TIME | MI_EVENT_PAIR, error);
  if (!events)
    return NULL;
  events->count = 0;
  if (by_top_bits[0] > 0) {
    if (!(events->delayeds = mi_events_new(by_top_bits[0], MI_EVENT_TIME | MI_EVENT_PAIR, error)))
      return NULL;
    events->delayeds->count = 0;
  }
  return g_steal_pointer(&events);
}

static gboolean decode_words(MiEvents *events, const guint8 *bytes, gsize n_words,
                             const Addresses *addresses, const MiPetSource *source,
                             GError **error) {
  gsize first_tag = 0;
  while (first_tag < n_words && !is_time_tag(word_at(bytes, first_tag)))
    first_tag++;
  guint32 start = first_tag < n_words ? word_at(bytes, first_tag) & TIME_MASK : 0, time = start;
  for (gsize i = 0; i < n_words; i++) {
    if (i % WORDS_PER_STEP == 0 &&
        !mi_task_step(source->task, _("Reading events"), (double)i / (double)n_words, error))
      return FALSE;
    guint32 word = word_at(bytes, i), address = word & ADDRESS_MASK;
    if (word & TAG) {
      time = is_time_tag(word) ? word & TIME_MASK : time;
      continue;
    }
    gsize plane = address / addresses->n_places, place = address % addresses->n_places;
    if (plane >= addresses->n_planes)
      return mi_fail(error, MI_ERROR_FORMAT,
                     _("Word %zu of “%s” points to sinogram %zu, but there are only %u. The file "
                       "is damaged, or from another scanner: then open its header."),
                     i, source->path, plane, addresses->n_planes);
    MiEvents *list = word & PROMPT ? events : events->delayeds;
    for (int end = 0; end < 2; end++)
      list->pairs[2 * list->count + end] =
          addresses->planes[2 * plane + end] + addresses->places[2 * place + end];
    list->times[list->count++] = time;
  }
  events->duration = first_tag < n_words && time >= start ? (time - start + 1.0) / 1000 : 0;
  if (events->delayeds)
    events->delayeds->duration = events->duration;
  return TRUE;
}

static gboolean read_words(MiPetData *data, const MiPetlinkHeader *header, MiPetSource source,
                           GError **error) {
  const MiPetlinkShape *shape = &header->shape;
  const MiScanner *scanner = source.scanner;
  source.path = header->data_path;
  if (scanner &&
      (scanner->layout.per_ring != 2 * shape->views || scanner->layout.rings != shape->rings))
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("“%s” is list mode of %d rings with %d positions each, but the scanner “%s” "
                     "has %d rings with %d."),
                   source.path, shape->rings, 2 * shape->views, scanner->name,
                   scanner->layout.rings, scanner->layout.per_ring);
  g_autoptr(GBytes) file = mi_file_map(source.path, error);
  g_auto(Addresses) addresses = {0};
  if (!file || !list_addresses(&addresses, shape, source.path, error))
    return FALSE;
  gsize size = 0;
  const guint8 *bytes = g_bytes_get_data(file, &size);
  if (size <= header->data_offset || (size - header->data_offset) % sizeof(guint32) != 0)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” is cut short: its %zu bytes do not end with a whole 32-bit word."),
                   source.path, size);
  bytes += header->data_offset;
  gsize n_words = (size - header->data_offset) / sizeof(guint32);
  if (!(data->events = allocate_events(bytes, n_words, error)) ||
      !decode_words(data->events, bytes, n_words, &addresses, &source, error))
    return FALSE;
  return memcmp(shape, &mmr_shape, sizeof *shape) != 0 ||
         (data->scanner = mi_scanner_read("mmr", error));
}

static MiPetlinkShape shape_of(const MiScanner *scanner) {
  const MiScannerLayout *layout = &scanner->layout;
  return (MiPetlinkShape){layout->rings, layout->max_ring_difference, layout->per_ring / 2,
                          layout->radial_bins};
}

gboolean mi_petlink_header_read(MiPetData *data, const MiPetSource *source, GError **error) {
  MiPetlinkHeader header = {0};
  if (!mi_petlink_header_parse(&header, source->path, error))
    return FALSE;
  g_autofree char *data_path = header.data_path;
  if (!g_file_test(data_path, G_FILE_TEST_EXISTS))
    return mi_fail(error, MI_ERROR_MISSING, _("The header “%s” names “%s”, which does not exist."),
                   source->path, data_path);
  return read_words(data, &header, *source, error);
}

// The shape comes from a header beside the file, or from a scanner that states its radial bins,
// or else is the mMR's.
gboolean mi_petlink_read(MiPetData *data, const MiPetSource *source, GError **error) {
  const MiScanner *scanner = source->scanner;
  MiPetlinkHeader header = {scanner && scanner->layout.radial_bins ? shape_of(scanner) : mmr_shape};
  g_autofree char *header_path = g_strconcat(source->path, HEADER_SUFFIX, NULL);
  if (g_file_test(header_path, G_FILE_TEST_EXISTS) &&
      !mi_petlink_header_parse(&header, header_path, error))
    return FALSE;
  g_free(header.data_path);
  header.data_path = (char *)source->path;
  return read_words(data, &header, *source, error);
}

// The inverse of Addresses, as tables of [first end][second end] that count from 1.
typedef struct {
  guint32 per_ring, rings, n_places;
  guint32 *planes, *places;
} Encoder;

static guint32 *invert(const guint32 *pairs, gsize count, gsize side, guint32 unit) {
  guint32 *table = g_new0(guint32, side * side);
  for (gsize i = 0; i < count; i++)
    table[pairs[2 * i] / unit * side + pairs[2 * i + 1] / unit] = i + 1;
  return table;
}

static gboolean encode(guint32 *address, const Encoder *encoder, const guint32 ids[2]) {
  for (int end = 0; end < 2; end++) {
    guint32 a = ids[end], b = ids[!end], per_ring = encoder->per_ring;
    guint32 plane = encoder->planes[a / per_ring * encoder->rings + b / per_ring];
    guint32 place = encoder->places[a % per_ring * per_ring + b % per_ring];
    *address = (plane - 1) * encoder->n_places + place - 1;
    if (plane && place)
      return TRUE;
  }
  return FALSE;
}

static guint32 time_of(const MiEvents *events, gsize event) {
  return events->times ? events->times[event] : 0;
}

// Merges prompts and delayeds by time, with a tag wherever that changes.
static gboolean write_words(const char *path, const MiEvents *prompts, const Encoder *encoder,
                            GError **error) {
  const MiEvents *lists[2] = {prompts->delayeds ? prompts->delayeds : &(MiEvents){0}, prompts};
  gsize next[2] = {0}, count = 0;
  g_autofree guint32 *words = mi_allocate(lists[0]->count + lists[1]->count, 2 * sizeof(guint32),
                                          _("The list of events"), error);
  for (guint32 tag = 0; words && (next[0] < lists[0]->count || next[1] < lists[1]->count);) {
    int prompt =
        next[0] == lists[0]->count ||
        (next[1] < lists[1]->count && time_of(lists[1], next[1]) <= time_of(lists[0], next[0]));
    gsize event = next[prompt]++;
    const guint32 *ids = lists[prompt]->pairs + 2 * event;
    guint32 address = 0, time = time_of(lists[prompt], event);
    if (!encode(&address, encoder, ids) || time > TIME_MASK)
      return mi_fail(error, MI_ERROR_MISMATCH,
                     _("“%s” cannot hold event %zu: detectors %u and %u at %u ms are outside its "
                       "sinograms or its clock."),
                     path, event, ids[0], ids[1], time);
    if (tag != (TAG | time))
      words[count++] = tag = TAG | time;
    words[count++] = address | (prompt ? PROMPT : 0);
  }
  return words && mi_file_write(path, words, count * sizeof(guint32), error);
}

gboolean mi_petlink_write(const char *path, const MiPetData *data, GError **error) {
  const MiScannerLayout *layout = &data->scanner->layout;
  if (layout->layers > 1 || layout->per_ring % 2 != 0)
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("“%s” cannot be written: PETLINK needs one layer of detectors, with an even "
                     "number in each ring."),
                   path);
  MiPetlinkHeader header = {shape_of(data->scanner), (char *)path};
  if (!layout->radial_bins) // wide enough for the filler chords too
    header.shape.radial_bins =
        MIN(layout->per_ring - 2 * layout->min_separation + 3, layout->per_ring - 1);
  g_auto(Addresses) addresses = {0};
  if (!list_addresses(&addresses, &header.shape, path, error))
    return FALSE;
  g_autofree guint32 *planes =
      invert(addresses.planes, addresses.n_planes, layout->rings, layout->per_ring);
  g_autofree guint32 *places = invert(addresses.places, addresses.n_places, layout->per_ring, 1);
  Encoder encoder = {layout->per_ring, layout->rings, addresses.n_places, planes, places};
  g_autofree char *header_path = g_strconcat(path, HEADER_SUFFIX, NULL);
  return write_words(path, data->events, &encoder, error) &&
         mi_petlink_header_write(header_path, &header, error);
}

// Time tags that count up by one, and never do anything else.
static gboolean recognise(const MiProbe *probe) {
  guint32 tags = 0, previous = 0;
  for (gsize i = 0; i < probe->head_length / sizeof(guint32); i++) {
    guint32 word = word_at(probe->head, i);
    if (!is_time_tag(word))
      continue;
    if (tags++ > 0 && word != previous + 1)
      return FALSE;
    previous = word;
  }
  return tags >= TAGS_THAT_PROVE;
}

const MiFormat mi_format_petlink = {
    .name = "petlink",
    .title = N_("Siemens PETLINK list mode (32-bit)"),
    .suffixes = ".l",
    .holds = MI_HOLDS_PET_DATA,
    .recognise = recognise,
    .describe = mi_pet_file_describe,
};

const MiFormat mi_format_petlink_header = {
    .name = "petlink-header",
    .title = N_("Header of Siemens PETLINK list mode"),
    .suffixes = ".l.hdr",
    .holds = MI_HOLDS_PET_DATA,
    .recognise = mi_petlink_header_recognise,
    .describe = mi_pet_file_describe,
};
