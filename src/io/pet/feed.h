// The inside of a stream: a format fills a batch, and flushing it selects, checks and delivers.
#pragma once

#include "io/pet/data-formats.h"
#include "io/pet/stream.h"

#define MI_BATCH_SIZE (1 << 17)

struct MiPetFeed {
  MiPetStream stream;
  MiPetSource source; // its task is that of the call under way

  // Set by the format when it opens, beside the stream's `layout` and `has_delayeds`.
  MiEventFields fields;
  MiScanner *own_scanner; // the one that the file names or implies; may be NULL
  gboolean (*run)(MiPetFeed *feed, GError **error);
  gpointer state;
  GDestroyNotify free_state; // may be NULL
  GBytes *file;              // a mapped file, whose pages are given back at each flush; may be NULL

  guint64 n_refused; // sound events that the format itself left out of this run
  MiEvents *batch;   // it and its delayeds have room for MI_BATCH_SIZE events

  // The stream's own.
  MiTake take;
  double window[2];    // in ms
  guint32 *renumbered; // by id, where the crystals are rotated or mirrored
  guint32 first_time, last_time;
  guint64 n_read[2]; // prompts and delayeds, before any selection
  MiPetSink sink;
  gpointer user_data;
};

// Appends an event to the batch or its delayeds, and returns its index for the other fields.
static inline gsize mi_feed_add(MiEvents *list, guint32 time, guint32 a, guint32 b) {
  list->times[list->count] = time;
  list->pairs[2 * list->count] = a;
  list->pairs[2 * list->count + 1] = b;
  return list->count++;
}

// The scan was running at this time, in ms. The events' own times need not be announced.
static inline void mi_feed_tick(MiPetFeed *feed, guint32 time) {
  feed->first_time = MIN(feed->first_time, time);
  feed->last_time = MAX(feed->last_time, time);
}

// `unit` is "line", "record" or the like, translated.
void mi_feed_skip_damaged(MiPetFeed *feed, const char *path, const char *unit, guint64 number);
// Empties the batch into the sink. `fraction` is the part of the file that has been read.
gboolean mi_feed_flush(MiPetFeed *feed, double fraction, GError **error);

// Adds the events of the records `first` .. `end - 1`, at most one for each.
typedef gboolean MiDecodeRecords(MiPetFeed *feed, gsize first, gsize end, GError **error);
// A whole run over records of one size.
gboolean mi_feed_records(MiPetFeed *feed, gsize count, MiDecodeRecords *decode, GError **error);
// The records of `feed->file` after `offset`; a last one that is cut short counts as damaged.
gsize mi_feed_count_records(MiPetFeed *feed, gsize offset, gsize record_size);

// Lets the system take back what has been read of a file from mi_file_map().
void mi_release_pages(GBytes *file);
