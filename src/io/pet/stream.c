#include "io/pet/feed.h"

#include <math.h>

// Formats that are read whole give their list as batches too.
static gboolean copy_events(MiPetFeed *feed, gsize first, gsize end, GError **error) {
  mi_events_copy(feed->batch, 0, feed->state, first, end - first);
  feed->batch->count = end - first;
  return TRUE;
}

static gboolean run_list(MiPetFeed *feed, GError **error) {
  return mi_feed_records(feed, ((const MiEvents *)feed->state)->count, copy_events, error);
}

static gboolean open_list(MiPetFeed *feed, MiPetReader *read, GError **error) {
  g_autoptr(MiPetData) data = g_new0(MiPetData, 1);
  if (!read(data, &feed->source, error))
    return FALSE;
  if (!data->events)
    return mi_fail(error, MI_ERROR_MISMATCH, _("“%s” holds binned data, not events."),
                   feed->source.path);
  feed->fields = mi_events_fields(data->events);
  feed->run = run_list;
  feed->state = mi_events_ref(data->events);
  feed->free_state = (GDestroyNotify)mi_events_unref;
  return TRUE;
}

static MiEventFields delayed_fields(const MiPetFeed *feed) {
  return feed->fields & (MI_EVENT_TIME | MI_EVENT_PAIR | MI_EVENT_ENDS);
}

static gboolean choose_events(MiPetFeed *feed, GError **error) {
  MiPetStream *stream = &feed->stream;
  const MiPetSource *source = &feed->source;
  double seconds[2] = {0, INFINITY};
  if (mi_settings_numbers(source->settings, &mi_setting_time_window, seconds) &&
      !(feed->fields & MI_EVENT_TIME))
    return mi_fail(error, MI_ERROR_MISMATCH, _("“%s” has no times for “--time-window”."),
                   source->path);
  if (seconds[0] >= seconds[1])
    return mi_fail(error, MI_ERROR_SETTING, _("“--time-window” must end after it starts."));
  for (int end = 0; end < 2; end++)
    feed->window[end] = round(1000 * seconds[end]);
  feed->take = mi_settings_choice(source->settings, &mi_setting_events);
  if (feed->take >= MI_TAKE_TRUES && !(feed->fields & MI_EVENT_LABEL))
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("“%s” does not label its events as trues, scatter and randoms (“--events”)."),
                   source->path);
  if (feed->take == MI_TAKE_DELAYEDS && !stream->has_delayeds)
    return mi_fail(error, MI_ERROR_MISMATCH, _("“%s” has no delayeds (“--events”)."), source->path);
  stream->has_delayeds &= feed->take == MI_TAKE_ALL;
  stream->fields = feed->take == MI_TAKE_DELAYEDS ? delayed_fields(feed) : feed->fields;
  if (feed->take >= MI_TAKE_TRUES) // one kind alone has no parts to correct for
    stream->fields &= ~MI_EVENT_LABEL;
  return TRUE;
}

// Crystals are turned onto crystals; the gaps stay where they are.
static gboolean renumber_crystals(MiPetFeed *feed, GError **error) {
  const MiScanner *scanner = feed->stream.scanner;
  int rotation = mi_settings_integer(feed->source.settings, &mi_setting_crystal_rotation);
  gboolean mirror = mi_settings_switch(feed->source.settings, &mi_setting_mirror_crystals);
  if ((!rotation && !mirror) || !(feed->fields & MI_EVENT_PAIR))
    return TRUE;
  if (!scanner)
    return mi_fail(error, MI_ERROR_MISSING,
                   _("Turning the crystals of “%s” needs their scanner (“--scanner”)."),
                   feed->source.path);
  int count = 0, per_ring = scanner->layout.per_ring;
  g_autofree int *positions = mi_scanner_crystal_places(scanner, FALSE, &count);
  guint32 *ids = feed->renumbered = g_new(guint32, scanner->n_detectors);
  for (guint32 id = 0; id < scanner->n_detectors; id++)
    ids[id] = id;
  for (guint32 row = 0; row < scanner->n_detectors; row += per_ring)
    for (int i = 0; i < count; i++)
      ids[row + positions[i]] =
          row + positions[((mirror ? count - 1 - i : i) + rotation % count + count) % count];
  return TRUE;
}

MiPetStream *mi_pet_stream_open(const char *path, const MiPetReadOptions *options,
                                const MiTask *task, GError **error) {
  MiPetFeed *feed = g_new0(MiPetFeed, 1);
  g_autoptr(MiPetStream) stream = &feed->stream;
  const MiPetFormat *format = mi_pet_source_init(&feed->source, path, options, task, error);
  if (!format ||
      !(format->open ? format->open(feed, error) : open_list(feed, format->read, error))) {
    mi_error_name_file(format ? error : NULL, path);
    return NULL;
  }
  MiScanner *given = feed->source.scanner;
  stream->scanner = given ? given : feed->own_scanner;
  if ((given &&
       !mi_pet_data_check_fit(&(MiPetData){.scanner = feed->own_scanner}, given, path, error)) ||
      !choose_events(feed, error) || !renumber_crystals(feed, error))
    return NULL;
  return g_steal_pointer(&stream);
}

static void clear_damage(MiSkipped *damage) {
  for (guint i = 0; i < damage->n_places; i++)
    g_free(damage->places[i]);
  *damage = (MiSkipped){0};
}

void mi_pet_stream_free(MiPetStream *stream) {
  MiPetFeed *feed = (MiPetFeed *)stream;
  if (feed->state && feed->free_state)
    feed->free_state(feed->state);
  clear_damage(&stream->damage);
  mi_pet_source_clear(&feed->source);
  g_clear_pointer(&feed->own_scanner, mi_scanner_unref);
  g_clear_pointer(&feed->file, g_bytes_unref);
  g_free(feed->renumbered);
  g_free(feed);
}

char *mi_skipped_describe(const MiSkipped *damage) {
  GString *text = g_string_new("");
  for (guint i = 0; i < damage->n_places; i++)
    g_string_append_printf(text, i ? "; %s" : "%s", damage->places[i]);
  if (damage->count > damage->n_places)
    g_string_append(text, "; …");
  return g_string_free(text, FALSE);
}

static gboolean report_damage(const MiPetFeed *feed, GError **error) {
  const MiSkipped *damage = &feed->stream.damage;
  gsize sound = feed->n_read[0] + feed->n_read[1] + feed->n_refused;
  g_autofree char *places = mi_skipped_describe(damage);
  if (damage->count > sound)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("Most of “%s” cannot be read, so it is damaged or not what it was taken for: "
                     "%zu events are sound and %zu are not (%s)."),
                   feed->source.path, sound, (gsize)damage->count, places);
  if (damage->count > 0)
    mi_task_note(feed->source.task, _("Skipped as damaged in “%s”: %zu of %zu events (%s)."),
                 feed->source.path, (gsize)damage->count, sound + damage->count, places);
  return TRUE;
}

gboolean mi_pet_stream_run(MiPetStream *stream, MiPetSink sink, gpointer user_data,
                           const MiTask *task, GError **error) {
  MiPetFeed *feed = (MiPetFeed *)stream;
  g_autoptr(MiEvents) batch = mi_events_new(MI_BATCH_SIZE, feed->fields, error);
  if (!batch || !(batch->delayeds = mi_events_new(MI_BATCH_SIZE, delayed_fields(feed), error)))
    return FALSE;
  batch->count = batch->delayeds->count = 0;
  clear_damage(&stream->damage);
  feed->source.task = task;
  feed->batch = batch;
  feed->sink = sink;
  feed->user_data = user_data;
  feed->first_time = G_MAXUINT32;
  feed->last_time = 0;
  feed->n_read[0] = feed->n_read[1] = feed->n_refused = 0;
  gboolean done = feed->run(feed, error);
  feed->batch = NULL;
  double start = MAX(feed->first_time, feed->window[0]);
  double end = MIN(feed->last_time + 1.0, feed->window[1]);
  gboolean timed = feed->last_time > feed->first_time && end > start;
  stream->start = timed ? start / 1000 : 0;
  stream->duration = timed ? (end - start) / 1000 : 0;
  return done && report_damage(feed, error);
}

typedef struct {
  MiEvents *events;
  gsize room[2];
} Collection;

static gboolean append(MiEvents *list, gsize *room, const MiEvents *batch, GError **error) {
  if (list->count + batch->count > *room) {
    *room = list->count + list->count / 4 + batch->count;
    if (!mi_events_resize(list, *room, error))
      return FALSE;
  }
  mi_events_copy(list, list->count, batch, 0, batch->count);
  list->count += batch->count;
  return TRUE;
}

static gboolean collect(const MiEvents *batch, gpointer data, GError **error) {
  Collection *all = data;
  return append(all->events, &all->room[0], batch, error) &&
         (!batch->delayeds || append(all->events->delayeds, &all->room[1], batch->delayeds, error));
}

MiEvents *mi_pet_stream_events(MiPetStream *stream, const MiTask *task, GError **error) {
  g_autoptr(MiEvents) events = mi_events_new(0, stream->fields, error);
  if (!events ||
      !(events->delayeds = mi_events_new(0, delayed_fields((MiPetFeed *)stream), error)) ||
      !mi_pet_stream_run(stream, collect, &(Collection){events}, task, error))
    return NULL;
  if (events->delayeds->count == 0)
    g_clear_pointer(&events->delayeds, mi_events_unref);
  for (MiEvents *list = events; list; list = list->delayeds) {
    list->duration = stream->duration;
    if (!mi_events_resize(list, list->count, error))
      return NULL;
  }
  return g_steal_pointer(&events);
}
