// Siemens 32-bit PETLINK list mode. An event is the address of its bin in the sinograms:
//   ((TOF slot * planes + plane) * views + view) * radial_bins + bin
#include "io/file.h"
#include "io/pet/feed.h"
#include "io/pet/siemens.h"

#include <string.h>

#define TAG 0x80000000U
#define PROMPT 0x40000000U
#define ADDRESS_MASK 0x3fffffffU
#define TIME_MASK 0x1fffffffU
#define TAGS_THAT_PROVE 4
#define PAIRS_THAT_PROVE 64
// For each of the two tables that turn an address into detectors.
#define MAX_MEMBERS (1 << 22)

static gboolean is_time_tag(guint32 word) {
  return (word & ~TIME_MASK) == TAG;
}

typedef struct {
  const guint8 *bytes;
  gsize count;
  gboolean big_endian;
} Words;

static inline guint32 word_at(Words words, gsize index) {
  guint32 word = 0;
  memcpy(&word, words.bytes + index * sizeof word, sizeof word);
  return words.big_endian ? GUINT32_SWAP_LE_BE(word) : word;
}

// Time tags that count up by one, and never do anything else.
static gboolean starts_with_clock(Words words) {
  guint32 tags = 0, previous = 0;
  for (gsize i = 0; i < MIN(words.count, MI_BATCH_SIZE); i++) {
    guint32 word = word_at(words, i);
    if (!is_time_tag(word))
      continue;
    if (tags++ > 0 && word != previous + 1)
      return FALSE;
    previous = word;
  }
  return tags >= TAGS_THAT_PROVE;
}

// The pairs of rings that form each plane, or of positions that form each cell, as parts of ids.
typedef struct {
  guint32 count, room; // of planes or cells, and for the members of each
  guint32 *n_members;
  guint32 (*members)[2];
} Members;

static Members members_new(guint32 count, guint32 room) {
  return (Members){count, room, g_new0(guint32, count),
                   g_malloc0_n((gsize)count * room, 2 * sizeof(guint32))};
}

// A member in a gap stays only until there is one that can have counted.
static void add_member(Members *table, guint32 index, guint32 a, guint32 b, gboolean in_gap) {
  if (in_gap && table->n_members[index] > 0)
    return;
  guint32 *member = table->members[(gsize)index * table->room + table->n_members[index]];
  member[0] = a;
  member[1] = b;
  table->n_members[index] += !in_gap;
}

static inline const guint32 *pick_member(const Members *table, guint32 index, guint32 random) {
  guint64 member = table->room > 1 ? (guint64)random * table->n_members[index] >> 32 : 0;
  return table->members[(gsize)index * table->room + member];
}

typedef struct {
  MiSiemensFile file;
  Words words;
  Members planes, cells;
  guint32 time;
} Petlink;

static void free_petlink(gpointer data) {
  Petlink *list = data;
  mi_siemens_clear(&list->file);
  g_free(list->planes.n_members);
  g_free(list->planes.members);
  g_free(list->cells.n_members);
  g_free(list->cells.members);
  g_free(list);
}

static gboolean either_is_gap(const MiScanner *scanner, guint32 a, guint32 b) {
  return scanner && (mi_scanner_is_gap(scanner, a) || mi_scanner_is_gap(scanner, b));
}

static void list_members(Petlink *list, const MiScanner *scanner) {
  const MiSinogramLayout *layout = &list->file.layout;
  int per_ring = layout->per_ring, reach = layout->max_ring_difference;
  list->planes = members_new(mi_sinogram_n_planes(layout), MIN(layout->span / 2, reach) + 1);
  for (int difference = reach; difference >= -reach; difference--) {
    // The planes of one ring difference are evenly spaced.
    int first = MAX(-difference, 0), second = first + difference;
    int plane = mi_sinogram_plane(layout, first, second);
    int step = mi_sinogram_plane(layout, first + 1, second + 1) - plane;
    for (; MAX(first, second) < layout->rings; first++, second++, plane += step)
      add_member(&list->planes, plane, first * per_ring, second * per_ring,
                 either_is_gap(scanner, first * per_ring + 1, second * per_ring + 1));
  }
  list->cells = members_new(mi_sinogram_n_views(layout) * layout->radial_bins, layout->mashing);
  for (int view = 0; view < per_ring / 2; view++)
    for (int radial = 0; radial < layout->radial_bins; radial++) {
      int ends[2];
      mi_sinogram_positions(per_ring, view, radial - layout->radial_bins / 2, ends);
      add_member(&list->cells, view / layout->mashing * layout->radial_bins + radial, ends[0],
                 ends[1], either_is_gap(scanner, ends[0], ends[1]));
    }
}

// Bits that depend on the word's number alone, so that every run picks the same lines.
static inline guint64 scramble(guint64 number) {
  number *= 0x9e3779b97f4a7c15;
  number = (number ^ number >> 32) * 0xd6e8feb86659fd93;
  return number ^ number >> 32;
}

static gboolean decode(MiPetFeed *feed, gsize first, gsize end, GError **error) {
  Petlink *list = feed->state;
  const MiSinogramLayout *layout = &list->file.layout;
  for (gsize i = first; i < end; i++) {
    guint32 word = word_at(list->words, i), address = word & ADDRESS_MASK;
    if (word & TAG) {
      if (is_time_tag(word))
        mi_feed_tick(feed, list->time = word & TIME_MASK);
      continue;
    }
    guint32 sinogram = address / list->cells.count, slot = sinogram / list->planes.count;
    gboolean prompt = !!(word & PROMPT);
    if (slot >= (guint32)layout->tof_bins + (!prompt && layout->tof_bins > 1))
      return mi_fail(error, MI_ERROR_FORMAT,
                     _("Word %zu of “%s” points to sinogram %u, but there are only %u. The file "
                       "is damaged, or from another scanner: then open its header."),
                     i, list->file.data_path, sinogram, list->planes.count * layout->tof_bins);
    guint64 random = scramble(i);
    const guint32 *rings = pick_member(&list->planes, sinogram % list->planes.count, random >> 32);
    const guint32 *positions = pick_member(&list->cells, address % list->cells.count, random);
    MiEvents *events = prompt ? feed->batch : feed->batch->delayeds;
    gsize event = mi_feed_add(events, list->time, rings[0] + positions[0], rings[1] + positions[1]);
    if (events->tof)
      events->tof[event] =
          (float)mi_sinogram_tof_centre(layout, mi_siemens_tof_bin(layout, (int)slot));
  }
  return TRUE;
}

static gboolean run(MiPetFeed *feed, GError **error) {
  Petlink *list = feed->state;
  gsize count = list->words.count, first_tag = 0;
  while (first_tag < MIN(count, MI_BATCH_SIZE) && !is_time_tag(word_at(list->words, first_tag)))
    first_tag++;
  list->time =
      first_tag < MIN(count, MI_BATCH_SIZE) ? word_at(list->words, first_tag) & TIME_MASK : 0;
  return mi_feed_records(feed, count, decode, error);
}

// The two halves of a 64-bit packet are told apart by their top bits.
static gboolean has_64_bit_packets(Words words) {
  gsize pairs = MIN(words.count / 2, MI_BATCH_SIZE), marked = 0, tags = 0;
  for (gsize i = 0; i < pairs; i++) {
    guint32 low = word_at(words, 2 * i), high = word_at(words, 2 * i + 1);
    marked += !(low & TAG) && high & TAG;
    tags += is_time_tag(high);
  }
  return pairs >= PAIRS_THAT_PROVE && marked == pairs && tags < pairs / 2;
}

static gboolean check_addresses(const MiSinogramLayout *layout, const char *path, GError **error) {
  g_autofree char *shape = mi_sinogram_layout_describe(layout);
  if (MAX((gint64)layout->rings * (2 * layout->max_ring_difference + 1),
          (gint64)layout->per_ring / 2 * layout->radial_bins) > MAX_MEMBERS)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s”: %s exceed the limit of %d ring pairs, and as many lines in a plane."),
                   path, shape, MAX_MEMBERS);
  return (double)mi_sinogram_n_planes(layout) * mi_sinogram_n_views(layout) * layout->radial_bins *
                 layout->tof_bins <=
             ADDRESS_MASK + 1.0 ||
         mi_fail(error, MI_ERROR_FORMAT,
                 _("“%s”: %s are more bins than 32-bit list mode can address."), path, shape);
}

// The clock shows the byte order where no header states it.
static gboolean find_words(Words *words, MiSiemensFile *file, GError **error) {
  MiKeys *keys = &file->keys;
  gsize offset =
      keys->entries ? mi_keys_integer(keys, "data offset in bytes", 0, G_MAXINT32, 0) : 0;
  if (!mi_keys_finish(keys, error))
    return FALSE;
  if (file->length <= offset || (file->length - offset) % sizeof(guint32) != 0)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” is cut short: its %zu bytes do not end with a whole 32-bit word."),
                   file->data_path, file->length);
  *words = (Words){(const guint8 *)g_bytes_get_data(file->data, NULL) + offset,
                   (file->length - offset) / sizeof(guint32)};
  words->big_endian = !starts_with_clock(*words) &&
                      ((keys->entries && mi_keys_mention(keys, MI_BYTE_ORDER_KEY, "big")) ||
                       starts_with_clock((Words){words->bytes, words->count, TRUE}));
  return TRUE;
}

gboolean mi_petlink_open(MiPetFeed *feed, GError **error) {
  const MiPetSource *source = &feed->source;
  Petlink *list = feed->state = g_new0(Petlink, 1);
  MiSiemensFile *file = &list->file;
  feed->free_state = free_petlink;
  if (!mi_siemens_open(file, source, FALSE, error) ||
      !check_addresses(&file->layout, source->path, error) ||
      !find_words(&list->words, file, error))
    return FALSE;
  if (has_64_bit_packets(list->words))
    return mi_fail(error, MI_ERROR_FORMAT, "“%s”: %s", source->path, _(MI_PETLINK_64_REFUSAL));
  list_members(list, source->scanner ? source->scanner : file->scanner);
  const MiSinogramLayout *layout = &file->layout;
  if (layout->span > 1 || layout->mashing > 1 || layout->tof_bins > 1)
    feed->stream.layout = layout;
  feed->stream.has_delayeds = TRUE;
  feed->stream.half_life = file->half_life;
  feed->fields = MI_EVENT_TIME | MI_EVENT_PAIR | (layout->tof_bins > 1 ? MI_EVENT_TOF : 0);
  feed->own_scanner = g_steal_pointer(&file->scanner);
  feed->file = g_bytes_ref(file->data);
  feed->run = run;
  return TRUE;
}

static guint32 time_of(const MiEvents *events, gsize event) {
  return events->times ? events->times[event] : 0;
}

// Merges prompts and delayeds by time, with a tag wherever that changes.
static gboolean write_words(const char *path, const MiEvents *prompts, const MiSinogramMap *map,
                            GError **error) {
  const MiEvents *lists[2] = {prompts->delayeds ? prompts->delayeds : &(MiEvents){0}, prompts};
  gsize next[2] = {0};
  g_autoptr(MiWriter) writer = mi_writer_new(path, error);
  for (guint32 tag = 0; writer && (next[0] < lists[0]->count || next[1] < lists[1]->count);) {
    int prompt =
        next[0] == lists[0]->count ||
        (next[1] < lists[1]->count && time_of(lists[1], next[1]) <= time_of(lists[0], next[0]));
    gsize event = next[prompt]++;
    const guint32 *ids = lists[prompt]->pairs + 2 * event;
    guint32 time = time_of(lists[prompt], event);
    MiBinPlace place;
    gsize address = mi_binning_locate(map->binning, ids[0], ids[1], &place)
                        ? mi_sinogram_map_bin(map, place.ring_pair, place.chord)
                        : MI_NO_BIN;
    if (address == MI_NO_BIN || time > TIME_MASK)
      return mi_fail(error, MI_ERROR_MISMATCH,
                     _("“%s” cannot hold event %zu: detectors %u and %u at %u ms are outside its "
                       "sinograms or its clock."),
                     path, event, ids[0], ids[1], time);
    if (tag != (TAG | time)) {
      tag = TAG | time;
      mi_writer_put(writer, &tag, sizeof tag);
    }
    mi_writer_put(writer, &(guint32){address | (prompt ? PROMPT : 0)}, sizeof(guint32));
  }
  return writer && mi_writer_commit(writer, error);
}

gboolean mi_petlink_write(const char *path, const MiPetData *data, GError **error) {
  if (data->scanner->layout.layers > 1)
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("“%s” cannot be written: PETLINK needs one layer of detectors."), path);
  MiSinogramLayout layout = mi_sinogram_layout_full(data->scanner);
  g_autoptr(MiBinning) binning = mi_binning_new(data->scanner, error);
  g_autoptr(MiSinogramMap) map = binning ? mi_sinogram_map_new(&layout, binning, error) : NULL;
  g_autoptr(MiOutputs) outputs = mi_outputs_begin();
  return map && check_addresses(&layout, path, error) &&
         write_words(path, data->events, map, error) &&
         mi_siemens_write_header(path, &layout, error) && mi_outputs_commit(outputs, error);
}

static gboolean recognise(const MiProbe *probe) {
  gsize count = probe->head_length / sizeof(guint32);
  return starts_with_clock((Words){probe->head, count}) ||
         starts_with_clock((Words){probe->head, count, TRUE});
}

const MiFormat mi_format_petlink = {
    .name = "petlink",
    .title = N_("Siemens PETLINK list mode (32-bit)"),
    .suffixes = ".l",
    .holds = MI_HOLDS_PET_DATA,
    .recognise = recognise,
    .describe = mi_pet_file_describe,
};
