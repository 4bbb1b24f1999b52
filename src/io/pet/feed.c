#include "io/pet/feed.h"

#include <sys/mman.h>

void mi_release_pages(GBytes *file) {
  madvise((void *)g_bytes_get_data(file, NULL), g_bytes_get_size(file), MADV_DONTNEED);
}

void mi_feed_skip_damaged(MiPetFeed *feed, const char *path, const char *unit, guint64 number) {
  MiSkipped *damage = &feed->stream.damage;
  damage->count++;
  if (damage->n_places == MI_MAX_DAMAGED_PLACES)
    return;
  g_autofree char *name = g_path_get_basename(path);
  damage->places[damage->n_places++] =
      g_strdup_printf("%s, %s %" G_GUINT64_FORMAT, name, unit, number);
}

static gboolean check_ids(const MiPetFeed *feed, const MiEvents *list, guint64 earlier,
                          GError **error) {
  const MiScanner *scanner = feed->stream.scanner;
  guint32 highest = 0;
  for (gsize i = 0; i < 2 * list->count; i++)
    highest = MAX(highest, list->pairs[i]);
  return highest < scanner->n_detectors ||
         mi_events_check_ids(list, earlier, scanner, feed->source.path, error);
}

static void select_events(const MiPetFeed *feed, MiEvents *list) {
  int label = feed->take >= MI_TAKE_TRUES ? (int)feed->take - MI_TAKE_TRUES : -1;
  gboolean timed = feed->window[0] > feed->first_time || feed->window[1] <= feed->last_time;
  if (label < 0 && !timed)
    return;
  gsize kept = 0;
  for (gsize first = 0, end = 0; first < list->count; first = ++end) {
    while (end < list->count && (label < 0 || list->labels[end] == label) &&
           (!timed || (list->times[end] >= feed->window[0] && list->times[end] < feed->window[1])))
      end++;
    if (end > first)
      mi_events_copy(list, kept, list, first, end - first);
    kept += end - first;
  }
  list->count = kept;
}

static gboolean prepare(MiPetFeed *feed, MiEvents *list, gboolean delayed, GError **error) {
  if (list->pairs && feed->stream.scanner && !check_ids(feed, list, feed->n_read[delayed], error))
    return FALSE;
  feed->n_read[delayed] += list->count;
  guint32 first = feed->first_time, last = feed->last_time;
  for (gsize i = 0; feed->fields & MI_EVENT_TIME && i < list->count; i++) {
    first = MIN(first, list->times[i]);
    last = MAX(last, list->times[i]);
  }
  feed->first_time = first;
  feed->last_time = last;
  if (feed->take != MI_TAKE_ALL && delayed != (feed->take == MI_TAKE_DELAYEDS)) {
    list->count = 0;
    return TRUE;
  }
  select_events(feed, list);
  for (gsize i = 0; feed->renumbered && list->pairs && i < 2 * list->count; i++)
    list->pairs[i] = feed->renumbered[list->pairs[i]];
  if (list->tof && mi_settings_switch(feed->source.settings, &mi_setting_reverse_tof))
    for (gsize i = 0; i < list->count; i++)
      list->tof[i] = -list->tof[i];
  return TRUE;
}

gboolean mi_feed_flush(MiPetFeed *feed, double fraction, GError **error) {
  MiEvents *prompts = feed->batch, *delayeds = prompts->delayeds;
  if (!mi_task_step(feed->source.task, _("Reading events"), fraction, error) ||
      !prepare(feed, prompts, FALSE, error) || !prepare(feed, delayeds, TRUE, error))
    return FALSE;
  MiEvents shown = feed->take == MI_TAKE_DELAYEDS ? *delayeds : *prompts;
  shown.labels = feed->stream.fields & MI_EVENT_LABEL ? shown.labels : NULL;
  shown.delayeds = feed->stream.has_delayeds ? delayeds : NULL;
  gboolean taken = feed->sink(&shown, feed->user_data, error);
  prompts->count = delayeds->count = 0;
  if (feed->file)
    mi_release_pages(feed->file);
  return taken;
}

gboolean mi_feed_records(MiPetFeed *feed, gsize count, MiDecodeRecords *decode, GError **error) {
  for (gsize first = 0; first < count; first += MI_BATCH_SIZE) {
    gsize end = MIN(first + MI_BATCH_SIZE, count);
    if (!decode(feed, first, end, error) ||
        !mi_feed_flush(feed, (double)end / (double)count, error))
      return FALSE;
  }
  return TRUE;
}

gsize mi_feed_count_records(MiPetFeed *feed, gsize offset, gsize record_size) {
  gsize length = g_bytes_get_size(feed->file) - offset;
  if (length % record_size != 0)
    mi_feed_skip_damaged(feed, feed->source.path, _("cut short in record"), length / record_size);
  return length / record_size;
}
