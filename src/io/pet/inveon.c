// Siemens Inveon list mode: packets of 48 bits, without a header.
#include "io/file.h"
#include "io/pet/feed.h"
#include "io/pet/scanner-file.h"

#include <string.h>

#define PACKET_SIZE 6
#define TAG ((guint64)1 << 43)
#define PROMPT ((guint64)1 << 42)
#define CRYSTAL_MASK 0x1ffff
#define FIRST_CRYSTAL_SHIFT 19
#define TAG_KIND_SHIFT 36
#define TIME_TAG 0xa0
#define TAGS_PER_MS 5

static gboolean decode(MiPetFeed *feed, gsize first, gsize end, GError **error) {
  const guint8 *bytes = g_bytes_get_data(feed->file, NULL);
  guint64 *tags = feed->state;
  for (gsize i = first; i < end; i++) {
    guint32 low = 0;
    guint16 high = 0;
    memcpy(&low, bytes + i * PACKET_SIZE, sizeof low);
    memcpy(&high, bytes + i * PACKET_SIZE + sizeof low, sizeof high);
    guint64 packet = (guint64)high << 32 | low;
    guint32 a = packet >> FIRST_CRYSTAL_SHIFT & CRYSTAL_MASK, b = packet & CRYSTAL_MASK;
    guint32 time = *tags / TAGS_PER_MS;
    if ((packet >> TAG_KIND_SHIFT & 0xff) == TIME_TAG) {
      mi_feed_tick(feed, time);
      ++*tags;
    } else if (packet & TAG)
      continue;
    else if (MAX(a, b) >= feed->own_scanner->n_detectors)
      mi_feed_skip_damaged(feed, feed->source.path, _("packet"), i);
    else
      mi_feed_add(packet & PROMPT ? feed->batch : feed->batch->delayeds, time, a, b);
  }
  return TRUE;
}

static gboolean run(MiPetFeed *feed, GError **error) {
  *(guint64 *)feed->state = 0;
  return mi_feed_records(feed, mi_feed_count_records(feed, 0, PACKET_SIZE), decode, error);
}

gboolean mi_inveon_open(MiPetFeed *feed, GError **error) {
  feed->fields = MI_EVENT_TIME | MI_EVENT_PAIR;
  feed->stream.has_delayeds = TRUE;
  feed->state = g_new0(guint64, 1);
  feed->free_state = g_free;
  feed->run = run;
  return (feed->file = mi_file_map(feed->source.path, error)) &&
         (feed->own_scanner = mi_scanner_read("inveon", error));
}

const MiFormat mi_format_inveon = {
    .name = "inveon",
    .title = N_("Siemens Inveon list mode"),
    .suffixes = ".lst",
    .holds = MI_HOLDS_PET_DATA,
    .describe = mi_pet_file_describe,
};
