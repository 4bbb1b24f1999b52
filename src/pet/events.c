#include "pet/events.h"

#include "base/memory.h"
#include "pet/tally.h"

#include <string.h>

#define DEPTH_LEVELS 256

// The arrays of MiEvents, in the order of MiEventFields.
static const struct {
  gsize offset, bytes_per_event;
} columns[] = {
    {offsetof(MiEvents, times), sizeof(guint32)},  {offsetof(MiEvents, pairs), 2 * sizeof(guint32)},
    {offsetof(MiEvents, ends), 6 * sizeof(float)}, {offsetof(MiEvents, depths), 2},
    {offsetof(MiEvents, tof), sizeof(float)},      {offsetof(MiEvents, background), sizeof(float)},
    {offsetof(MiEvents, weights), sizeof(float)},  {offsetof(MiEvents, labels), 1},
};

static guint8 *column_of(const MiEvents *events, gsize column) {
  return G_STRUCT_MEMBER(gpointer, events, columns[column].offset);
}

MiEvents *mi_events_new(gsize count, MiEventFields fields, GError **error) {
  g_autoptr(MiEvents) events = g_atomic_rc_box_new0(MiEvents);
  events->count = count;
  for (gsize column = 0; column < G_N_ELEMENTS(columns); column++) {
    if (!(fields & 1U << column))
      continue;
    gpointer values =
        mi_allocate(count, columns[column].bytes_per_event, _("The list of events"), error);
    if (!values)
      return NULL;
    G_STRUCT_MEMBER(gpointer, events, columns[column].offset) = values;
  }
  return g_steal_pointer(&events);
}

MiEvents *mi_events_ref(MiEvents *events) {
  return g_atomic_rc_box_acquire(events);
}

static void clear_events(gpointer data) {
  MiEvents *events = data;
  for (gsize column = 0; column < G_N_ELEMENTS(columns); column++)
    g_free(column_of(events, column));
  g_clear_pointer(&events->delayeds, mi_events_unref);
}

void mi_events_unref(MiEvents *events) {
  g_atomic_rc_box_release_full(events, clear_events);
}

MiEventFields mi_events_fields(const MiEvents *events) {
  MiEventFields fields = 0;
  for (gsize column = 0; column < G_N_ELEMENTS(columns); column++)
    if (column_of(events, column))
      fields |= 1U << column;
  return fields;
}

void mi_events_copy(MiEvents *target, gsize to, const MiEvents *source, gsize from, gsize count) {
  for (gsize column = 0; column < G_N_ELEMENTS(columns); column++) {
    gsize bytes = columns[column].bytes_per_event;
    if (column_of(target, column) && column_of(source, column))
      memmove(column_of(target, column) + to * bytes, column_of(source, column) + from * bytes,
              count * bytes);
  }
}

gboolean mi_events_resize(MiEvents *events, gsize room, GError **error) {
  gsize total = 0;
  for (gsize column = 0; column < G_N_ELEMENTS(columns); column++) {
    if (!column_of(events, column))
      continue;
    gsize bytes = MAX(room, 1) * columns[column].bytes_per_event;
    total += bytes;
    gpointer values =
        total <= mi_physical_memory() ? g_try_realloc(column_of(events, column), bytes) : NULL;
    if (!values)
      return mi_fail(error, MI_ERROR_MEMORY,
                     _("A list of %zu events does not fit in memory. Form a sinogram (“--span”), "
                       "or choose a part (“--time-window”)."),
                     room);
    G_STRUCT_MEMBER(gpointer, events, columns[column].offset) = values;
  }
  return TRUE;
}

double mi_events_total(const MiEvents *events) {
  if (!events->weights)
    return (double)events->count;
  double total = 0;
  for (gsize event = 0; event < events->count; event++)
    total += events->weights[event];
  return total;
}

gboolean mi_events_check_ids(const MiEvents *list, gsize earlier, const MiScanner *scanner,
                             const char *name, GError **error) {
  for (gsize i = 0; list->pairs && i < 2 * list->count; i++)
    if (list->pairs[i] >= scanner->n_detectors)
      return mi_fail(error, MI_ERROR_MISMATCH,
                     _("Event %zu of “%s” names detector %u, but the scanner “%s” has detectors "
                       "0 to %u. Open the scanner that it was recorded with."),
                     earlier + i / 2, name, list->pairs[i], scanner->name,
                     scanner->n_detectors - 1);
  return TRUE;
}

gboolean mi_events_check_fit(const MiEvents *events, const MiScanner *scanner, const char *name,
                             GError **error) {
  return mi_events_check_ids(events, 0, scanner, name, error) &&
         (!events->delayeds || mi_events_check_ids(events->delayeds, 0, scanner, name, error));
}

static gboolean is_usable(const MiEvents *events, gsize event, const MiBinning *binning) {
  return mi_binning_pair_usable(binning, events->pairs[2 * event], events->pairs[2 * event + 1]);
}

static gsize count_usable(const MiEvents *events, const MiBinning *binning) {
  gsize count = 0;
  for (gsize event = 0; event < events->count; event++)
    count += is_usable(events, event, binning);
  return count;
}

static MiEvents *copy_usable(const MiEvents *events, const MiBinning *binning, GError **error) {
  MiEvents *kept = mi_events_new(count_usable(events, binning), mi_events_fields(events), error);
  if (!kept)
    return NULL;
  kept->duration = events->duration;
  for (gsize first = 0, end = 0, target = 0; first < events->count; first = ++end) {
    while (end < events->count && is_usable(events, end, binning))
      end++;
    mi_events_copy(kept, target, events, first, end - first);
    target += end - first;
  }
  return kept;
}

MiEvents *mi_events_usable(MiEvents *events, const MiBinning *binning, GError **error) {
  const MiEvents *delayeds = events->delayeds;
  if (count_usable(events, binning) == events->count &&
      (!delayeds || count_usable(delayeds, binning) == delayeds->count))
    return mi_events_ref(events);
  g_autoptr(MiEvents) kept = copy_usable(events, binning, error);
  if (!kept || (delayeds && !(kept->delayeds = copy_usable(delayeds, binning, error))))
    return NULL;
  return g_steal_pointer(&kept);
}

float *mi_events_line_ends(const MiEvents *events, const MiScanner *scanner, GError **error) {
  float *ends = mi_allocate(events->count, 6 * sizeof(float), _("The list of lines"), error);
  for (gsize i = 0; ends && i < 2 * events->count; i++) {
    gsize id = events->pairs[i];
    double depth = events->depths ? (double)events->depths[i] / DEPTH_LEVELS - 0.5 : 0;
    for (int axis = 0; axis < 3; axis++)
      ends[3 * i + axis] =
          (float)(scanner->positions[3 * id + axis] +
                  depth * scanner->layout.crystal_depth * scanner->directions[3 * id + axis]);
  }
  return ends;
}

static void find_bins(gsize *bins, const MiEvents *events, gsize first, gsize count,
                      gconstpointer binning) {
  const guint32 *ids = events->pairs + 2 * first;
  for (gsize i = 0; i < count; i++)
    bins[i] = mi_binning_bin(binning, ids[2 * i], ids[2 * i + 1]);
}

gsize mi_histogram_add_events(MiHistogram *histogram, const MiBinning *binning,
                              const MiEvents *events) {
  return mi_tally(histogram->values, events, find_bins, binning);
}

MiHistogram *mi_events_to_histogram(const MiEvents *events, const MiBinning *binning,
                                    gsize *outside, GError **error) {
  MiHistogram *histogram = mi_histogram_new(binning, error);
  gsize missed = histogram ? mi_histogram_add_events(histogram, binning, events) : 0;
  if (outside)
    *outside = missed;
  return histogram;
}

MiEvents *mi_events_from_histogram(const MiHistogram *histogram, const MiBinning *binning,
                                   GError **error) {
  gsize count = 0;
  for (gsize bin = 0; bin < histogram->count; bin++)
    count += histogram->values[bin] != 0;
  MiEvents *events = mi_events_new(count, MI_EVENT_PAIR | MI_EVENT_WEIGHT, error);
  for (gsize bin = 0, event = 0; events && event < count; bin++)
    if (histogram->values[bin] != 0) {
      mi_binning_pair(binning, bin, events->pairs + 2 * event);
      events->weights[event++] = histogram->values[bin];
    }
  return events;
}
