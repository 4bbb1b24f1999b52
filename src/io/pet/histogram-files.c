// Histograms: dense (.his, .npy) and sparse (.shis).
#include "base/memory.h"
#include "io/byte-order.h"
#include "io/file.h"
#include "io/npy.h"
#include "io/pet/coordinates.h"

#include <math.h>
#include <string.h>

#define RAWD_MAGIC 732174000
#define SAMPLED_RECORDS 4096

typedef struct {
  gint32 magic, rank;
  guint64 shape[3];
} HisHeader;

typedef struct {
  guint32 ids[2];
  float value;
} SparseRecord;

gboolean mi_his_read(MiPetData *data, const MiPetSource *source, GError **error) {
  const char *path = source->path;
  g_autoptr(GBytes) bytes = mi_file_map(path, error);
  if (!bytes)
    return FALSE;
  gsize size = 0;
  const void *start = g_bytes_get_data(bytes, &size);
  HisHeader header;
  if (size < sizeof header)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” is cut short: it has %zu bytes, and a histogram’s header takes %zu."),
                   path, size, sizeof header);
  memcpy(&header, start, sizeof header);
  gboolean big_endian = header.magic == (gint32)GUINT32_SWAP_LE_BE(RAWD_MAGIC);
  if (big_endian) {
    mi_elements_swap_bytes(&header, MI_INT32, 2);
    mi_elements_swap_bytes(header.shape, MI_UINT64, 3);
  }
  if (header.magic != RAWD_MAGIC)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” is no YRT-PET histogram: it does not start with the number %d."), path,
                   RAWD_MAGIC);
  if (header.rank != 3)
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s” has %d axes, but a histogram has 3."), path,
                   header.rank);
  gsize shape[3], expected = sizeof(float), found = size - sizeof header;
  for (int axis = 0; axis < 3; axis++)
    expected = mi_size_product(expected, shape[axis] = header.shape[axis]);
  if (expected != found || expected == 0) {
    g_autofree char *text = mi_shape_describe(3, shape);
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” is cut short or damaged: %s bins of float32 take %zu bytes, but %zu "
                     "follow the header."),
                   path, text, expected, found);
  }
  g_autoptr(GBytes) payload = g_bytes_new_from_bytes(bytes, sizeof header, found);
  g_autoptr(GBytes) values = big_endian ? mi_words_swapped(payload, error) : g_bytes_ref(payload);
  return values && (data->histogram = mi_histogram_wrap(shape, values));
}

gboolean mi_his_write(const char *path, const MiPetData *data, GError **error) {
  const MiHistogram *histogram = data->histogram;
  g_autoptr(MiWriter) writer = mi_writer_new(path, error);
  if (!writer)
    return FALSE;
  HisHeader header = {
      RAWD_MAGIC, 3, {histogram->shape[0], histogram->shape[1], histogram->shape[2]}};
  mi_writer_put(writer, &header, sizeof header);
  mi_writer_put(writer, histogram->values, histogram->count * sizeof(float));
  return mi_writer_commit(writer, error);
}

gboolean mi_pet_npy_is_binned(const char *path) {
  return mi_npy_rank(path) != 2;
}

gboolean mi_pet_npy_read(MiPetData *data, const MiPetSource *source, GError **error) {
  g_autoptr(MiArray) array = mi_npy_read(source->path, error);
  if (!array)
    return FALSE;
  if (array->rank == 2 && mi_is_event_width(array->shape[1]))
    return (data->events = mi_events_from_table(array, NULL, source, error)) != NULL;
  gsize shape[3] = {array->shape[0], array->shape[1], array->shape[2]};
  if (array->rank == 1 && source->scanner)
    mi_binning_shape(&source->scanner->layout, shape);
  if (array->rank > 3 || array->count == 0 || shape[0] * shape[1] * shape[2] != array->count) {
    g_autofree char *text = mi_shape_describe(array->rank, array->shape);
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” has the shape %s. PET data are a histogram of ring pairs × views × "
                     "radial bins, or N × 8 events (x, y, z, t twice)."),
                   source->path, text);
  }
  MiArray *floats = mi_array_as_float(array, error);
  if (!floats)
    return FALSE;
  g_autoptr(GBytes) values = g_bytes_new_with_free_func(
      floats->values, floats->count * sizeof(float), (GDestroyNotify)mi_array_unref, floats);
  data->histogram = mi_histogram_wrap(shape, values);
  return TRUE;
}

gboolean mi_pet_npy_write(const char *path, const MiPetData *data, GError **error) {
  return mi_npy_write(path, MI_FLOAT32, 3, data->histogram->shape, data->histogram->values, error);
}

// In the wrong byte order nearly every id is larger.
static gboolean has_swapped_ids(GBytes *file) {
  const SparseRecord *records = g_bytes_get_data(file, NULL);
  gsize count = MIN(g_bytes_get_size(file) / sizeof *records, SAMPLED_RECORDS), huge = 0,
        swapped_huge = 0;
  for (gsize i = 0; i < count; i++) {
    guint32 bits = records[i].ids[0] | records[i].ids[1];
    huge += bits >= MI_ID_LIMIT;
    swapped_huge += GUINT32_SWAP_LE_BE(bits) >= MI_ID_LIMIT;
  }
  return huge > count / 2 && swapped_huge == 0;
}

gboolean mi_shis_read(MiPetData *data, const MiPetSource *source, GError **error) {
  g_autoptr(GBytes) file = mi_file_map(source->path, error);
  g_autoptr(GBytes) bytes = !file                   ? NULL
                            : has_swapped_ids(file) ? mi_words_swapped(file, error)
                                                    : g_bytes_ref(file);
  if (!bytes)
    return FALSE;
  gsize size = 0;
  const SparseRecord *records = g_bytes_get_data(bytes, &size);
  if (size % sizeof *records != 0)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” is cut short: its %zu bytes are not a whole number of records of %zu."),
                   source->path, size, sizeof *records);
  MiEvents *events = data->events =
      mi_events_new(size / sizeof *records, MI_EVENT_PAIR | MI_EVENT_WEIGHT, error);
  for (gsize i = 0; events && i < events->count; i++) {
    if (!(records[i].value >= 0 && isfinite(records[i].value)))
      return mi_fail(error, MI_ERROR_FORMAT,
                     _("“%s” holds %g in record %zu (detectors %u and %u), where a finite number "
                       "of 0 or more is needed."),
                     source->path, records[i].value, i, records[i].ids[0], records[i].ids[1]);
    events->pairs[2 * i] = records[i].ids[0];
    events->pairs[2 * i + 1] = records[i].ids[1];
    events->weights[i] = records[i].value;
  }
  return events != NULL;
}

// One record for each pair, with the lower id first, in the order of their first appearance.
gboolean mi_shis_write(const char *path, const MiPetData *data, GError **error) {
  const MiEvents *events = data->events;
  const char *what = _("The sparse histogram");
  guint bits = g_bit_storage(events->count) + 1;
  gsize count = 0, n_slots = (gsize)1 << bits;
  g_autofree SparseRecord *records = mi_allocate(events->count, sizeof *records, what, error);
  // An open-addressed hash table of record numbers, counted from 1.
  g_autofree gsize *slots = records ? mi_allocate(n_slots, sizeof *slots, what, error) : NULL;
  if (!slots)
    return FALSE;
  for (gsize event = 0; event < events->count; event++) {
    const guint32 *ids = events->pairs + 2 * event;
    guint32 low = MIN(ids[0], ids[1]), high = MAX(ids[0], ids[1]);
    gsize slot = ((guint64)low << 32 | high) * 0x9e3779b97f4a7c15U >> (64 - bits);
    while (slots[slot] &&
           (records[slots[slot] - 1].ids[0] != low || records[slots[slot] - 1].ids[1] != high))
      slot = (slot + 1) & (n_slots - 1);
    if (!slots[slot]) {
      records[count] = (SparseRecord){{low, high}};
      slots[slot] = ++count;
    }
    records[slots[slot] - 1].value += mi_events_weight(events, event);
  }
  return mi_file_write(path, records, count * sizeof *records, error);
}

static gboolean recognise_his(const MiProbe *probe) {
  return mi_probe_starts_with(probe, &(gint32){RAWD_MAGIC}, sizeof(gint32)) ||
         mi_probe_starts_with(probe, &(guint32){GUINT32_SWAP_LE_BE(RAWD_MAGIC)}, sizeof(guint32));
}

const MiFormat mi_format_his = {
    .name = "histogram",
    .title = N_("YRT-PET histogram"),
    .suffixes = ".his",
    .holds = MI_HOLDS_PET_DATA,
    .recognise = recognise_his,
    .describe = mi_pet_file_describe,
};

const MiFormat mi_format_shis = {
    .name = "sparse-histogram",
    .title = N_("YRT-PET sparse histogram"),
    .suffixes = ".shis",
    .holds = MI_HOLDS_PET_DATA,
    .describe = mi_pet_file_describe,
};
