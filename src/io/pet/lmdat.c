// YRT-PET list mode. A record is time, id, [depth], id, [depth], [time of flight], [randoms], and
// the file does not say which of the optional fields it has.
#include "io/file.h"
#include "io/pet/feed.h"

#include <math.h>
#include <string.h>

#define MAX_RECORD 22
#define RECORDS_PER_WRITE 2048

// What the layout is judged by.
#define SAMPLED_RUNS 8
#define RUN_LENGTH 512
#define CLEAR_LEAD 0.05
// Times of flight spread far wider than this, which is 1.5 mm, and take both signs.
#define NARROW_PS 10
#define FEW_RECORDS 8
#define MANY_RECORDS (1 << 16)

typedef struct {
  gboolean tof, randoms, depths;
  gsize size;
  gboolean big_endian;
} Shape;

typedef struct {
  guint32 time, ids[2];
  guint8 depths[2];
  float tof, randoms;
} Record;

static Shape shape_with(gboolean tof, gboolean randoms, gboolean depths) {
  return (Shape){tof, randoms, depths, 12 + 4 * tof + 4 * randoms + 2 * depths};
}

static Shape shape_of(MiRecordLayout layout) {
  int bits = (int)layout - MI_RECORD_PLAIN;
  return shape_with(bits & 1, bits >> 1 & 1, bits >> 2);
}

static inline void unpack_word(void *target, const guint8 *bytes, Shape shape) {
  guint32 word = 0;
  memcpy(&word, bytes, sizeof word);
  word = shape.big_endian ? GUINT32_SWAP_LE_BE(word) : word;
  memcpy(target, &word, sizeof word);
}

static inline Record unpack(const guint8 *bytes, Shape shape) {
  Record record = {0};
  unpack_word(&record.time, bytes, shape);
  bytes += 4;
  for (int end = 0; end < 2; end++, bytes += 4 + shape.depths) {
    unpack_word(&record.ids[end], bytes, shape);
    record.depths[end] = shape.depths ? bytes[4] : 0;
  }
  if (shape.tof)
    unpack_word(&record.tof, bytes, shape);
  if (shape.randoms)
    unpack_word(&record.randoms, bytes + (shape.tof ? 4 : 0), shape);
  return record;
}

static void pack(guint8 *bytes, const MiEvents *events, gsize event) {
  bytes = mempcpy(bytes, &(guint32){events->times ? events->times[event] : 0}, 4);
  for (gsize end = 2 * event; end < 2 * event + 2; end++) {
    bytes = mempcpy(bytes, events->pairs + end, 4);
    if (events->depths)
      *bytes++ = events->depths[end];
  }
  if (events->tof)
    bytes = mempcpy(bytes, events->tof + event, 4);
  if (events->background)
    memcpy(bytes, events->background + event, 4);
}

// Read with the wrong size, floats land in ids and make them huge, ids land in floats and make
// them subnormal, and the times lose their order. 0 where most records make no sense.
static double plausibility(const guint8 *bytes, gsize length, Shape shape,
                           const MiScanner *scanner) {
  gsize count = length / shape.size, skip = count / RUN_LENGTH / SAMPLED_RUNS * RUN_LENGTH;
  double sampled = 0, sound = 0, likely = 0;
  guint32 time = 0;
  // In runs, since even steps could keep meeting the records where two sizes agree.
  for (gsize i = 0; i < count; i += (i + 1) % RUN_LENGTH ? 1 : 1 + skip, sampled++) {
    Record record = unpack(bytes + i * shape.size, shape);
    guint32 highest = MAX(record.ids[0], record.ids[1]);
    sound += highest < MI_ID_LIMIT && fpclassify(record.tof) != FP_SUBNORMAL &&
             fpclassify(record.randoms) != FP_SUBNORMAL;
    likely += (record.time >= time) + (record.ids[0] != record.ids[1]) +
              (scanner && highest < scanner->n_detectors);
    time = record.time;
  }
  return sound > sampled / 2 ? (8 * sound + likely) / sampled + (length % shape.size ? 0 : 0.25)
                             : 0;
}

// With the byte order in which the file makes more sense.
static Shape shape_in(const guint8 *bytes, gsize length, MiRecordLayout layout,
                      const MiScanner *scanner) {
  Shape little = shape_of(layout), big = little;
  big.big_endian = TRUE;
  return plausibility(bytes, length, big, scanner) >
                 plausibility(bytes, length, little, scanner) + CLEAR_LEAD
             ? big
             : little;
}

static const char *layout_name(MiRecordLayout layout) {
  return mi_setting_record_layout.choices[layout].name;
}

static gboolean ask_for_layout(const char *path, MiRecordLayout one, MiRecordLayout other,
                               GError **error) {
  return mi_fail(error, MI_ERROR_MISSING,
                 _("The content of “%s” does not tell which fields its records have. Choose the "
                   "record layout: “--record-layout %s” or “--record-layout %s”."),
                 path, layout_name(one), layout_name(other));
}

// Decides whether the one float of `layout`, which is a layout with time of flight, is that.
static gboolean identify_float(MiRecordLayout *layout, const guint8 *bytes, gsize length,
                               const MiPetSource *source, GError **error) {
  Shape shape = shape_in(bytes, length, *layout, source->scanner);
  MiRecordLayout with_randoms = *layout + (MI_RECORD_RANDOMS - MI_RECORD_TOF);
  gsize count = MIN(length / shape.size, MANY_RECORDS), negative = 0;
  float greatest = 0;
  for (gsize i = 0; i < count; i++) {
    float value = unpack(bytes + i * shape.size, shape).tof;
    negative += value < 0;
    greatest = fmaxf(greatest, fabsf(value));
  }
  if (negative > count / 1000)
    return TRUE;
  if (count < FEW_RECORDS || greatest == 0 || greatest > NARROW_PS)
    return ask_for_layout(source->path, *layout, with_randoms, error);
  *layout = with_randoms;
  mi_task_note(source->task,
               _("The last field of “%s” is small and positive, so it is taken as randoms and not "
                 "as a time of flight. “--record-layout” overrides this."),
               source->path);
  return TRUE;
}

static gboolean infer_layout(MiRecordLayout *layout, const guint8 *bytes, gsize length,
                             const MiPetSource *source, GError **error) {
  double scores[MI_RECORD_DOI_TOF_RANDOMS + 1] = {0};
  MiRecordLayout best = MI_RECORD_AUTO;
  for (MiRecordLayout tried = MI_RECORD_PLAIN; tried <= MI_RECORD_DOI_TOF_RANDOMS; tried++) {
    Shape shape = shape_in(bytes, length, tried, source->scanner);
    if (shape.tof || !shape.randoms) // one layout of each size
      scores[tried] = plausibility(bytes, length, shape, source->scanner);
    best = scores[tried] > scores[best] ? tried : best;
  }
  if (best == MI_RECORD_AUTO)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” is damaged or no YRT-PET list mode: its %zu bytes make no sense as "
                     "records of 12 to 22 bytes. “--record-layout” forces a layout."),
                   source->path, length);
  for (MiRecordLayout other = MI_RECORD_PLAIN; other <= MI_RECORD_DOI_TOF_RANDOMS; other++)
    if (other != best && scores[other] > scores[best] - CLEAR_LEAD)
      return ask_for_layout(source->path, best, other, error);
  *layout = best;
  Shape shape = shape_of(best);
  return !shape.tof || shape.randoms || identify_float(layout, bytes, length, source, error);
}

static gboolean decode(MiPetFeed *feed, gsize first, gsize end, GError **error) {
  const MiPetSource *source = &feed->source;
  const guint8 *bytes = g_bytes_get_data(feed->file, NULL);
  Shape shape = *(const Shape *)feed->state;
  MiEvents *events = feed->batch;
  for (gsize i = first; i < end; i++) {
    Record record = unpack(bytes + i * shape.size, shape);
    if (!isfinite(record.tof))
      return mi_fail(error, MI_ERROR_FORMAT, _("Event %zu of “%s” has the time of flight %g."), i,
                     source->path, record.tof);
    if (!(record.randoms >= 0 && isfinite(record.randoms)))
      return mi_fail(error, MI_ERROR_FORMAT,
                     _("Event %zu of “%s” has the randoms estimate %g, where a finite number of 0 "
                       "or more is needed."),
                     i, source->path, record.randoms);
    gsize event = mi_feed_add(events, record.time, record.ids[0], record.ids[1]);
    if (shape.depths)
      memcpy(events->depths + 2 * event, record.depths, sizeof record.depths);
    if (shape.tof)
      events->tof[event] = record.tof;
    if (shape.randoms)
      events->background[event] = record.randoms;
  }
  return TRUE;
}

static gboolean run(MiPetFeed *feed, GError **error) {
  gsize count = g_bytes_get_size(feed->file) / ((const Shape *)feed->state)->size;
  return mi_feed_records(feed, count, decode, error);
}

gboolean mi_lmdat_open(MiPetFeed *feed, GError **error) {
  MiPetSource *source = &feed->source;
  if (!(feed->file = mi_file_map(source->path, error)))
    return FALSE;
  gsize length = 0;
  const guint8 *bytes = g_bytes_get_data(feed->file, &length);
  MiRecordLayout layout = source->layout;
  if (layout > MI_RECORD_DOI_TOF_RANDOMS)
    return mi_fail(error, MI_ERROR_SETTING,
                   _("The record layout “%s” is for events with coordinates, but “%s” holds "
                     "detector ids."),
                   layout_name(layout), source->path);
  if (layout == MI_RECORD_AUTO && !infer_layout(&layout, bytes, length, source, error))
    return FALSE;
  Shape shape = shape_in(bytes, length, layout, source->scanner);
  if (length % shape.size != 0)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” is cut short: its %zu bytes are not a whole number of records of %zu "
                     "(layout “%s”)."),
                   source->path, length, shape.size, layout_name(layout));
  feed->state = g_memdup2(&shape, sizeof shape);
  feed->free_state = g_free;
  feed->fields = MI_EVENT_TIME | MI_EVENT_PAIR | (shape.tof ? MI_EVENT_TOF : 0) |
                 (shape.randoms ? MI_EVENT_BACKGROUND : 0) | (shape.depths ? MI_EVENT_DEPTHS : 0);
  feed->run = run;
  return TRUE;
}

gboolean mi_lmdat_write(const char *path, const MiPetData *data, GError **error) {
  const MiEvents *events = data->events;
  gsize size = shape_with(!!events->tof, !!events->background, !!events->depths).size;
  g_autoptr(MiWriter) writer = mi_writer_new(path, error);
  for (gsize first = 0; writer && first < events->count; first += RECORDS_PER_WRITE) {
    guint8 bytes[RECORDS_PER_WRITE * MAX_RECORD];
    gsize count = MIN(RECORDS_PER_WRITE, events->count - first);
    for (gsize i = 0; i < count; i++)
      pack(bytes + i * size, events, first + i);
    mi_writer_put(writer, bytes, count * size);
  }
  return writer && mi_writer_commit(writer, error);
}

const MiFormat mi_format_lmdat = {
    .name = "list-mode",
    .title = N_("YRT-PET list mode"),
    .suffixes = ".lmDat",
    .holds = MI_HOLDS_PET_DATA,
    .describe = mi_pet_file_describe,
};
