// SAFIR list mode: a signature, then records of 64 bits that name rings, crystals and layers.
#include "io/file.h"
#include "io/pet/crystal-map.h"
#include "io/pet/feed.h"

#include <string.h>

#define HEADER_SIZE 32
#define TIME_RECORD ((guint64)1 << 63)
#define DELAYED ((guint64)1 << 62)
#define TIME_MASK (((guint64)1 << 48) - 1)

static const MiScanner *scanner_of(const MiPetFeed *feed) {
  return feed->source.scanner ? feed->source.scanner : feed->own_scanner;
}

static gboolean find_id(guint32 *id, guint64 record, int end, const MiScanner *scanner) {
  int ring = (int)(record >> 8 * end & 0xff), position = (int)(record >> (16 + 16 * end) & 0xffff);
  int layer = (int)(record >> (48 + 4 * end) & 0xf);
  *id = mi_scanner_id(scanner, position, ring, layer);
  return position < scanner->layout.per_ring && ring < scanner->layout.rings &&
         layer < scanner->layout.layers;
}

static gboolean decode(MiPetFeed *feed, gsize first, gsize end, GError **error) {
  const guint8 *bytes = (const guint8 *)g_bytes_get_data(feed->file, NULL) + HEADER_SIZE;
  const MiScanner *scanner = scanner_of(feed);
  guint32 *time = feed->state;
  for (gsize i = first; i < end; i++) {
    guint64 record = 0;
    guint32 a = 0, b = 0;
    memcpy(&record, bytes + i * sizeof record, sizeof record);
    MiEvents *list = record & DELAYED ? feed->batch->delayeds : feed->batch;
    if (record & TIME_RECORD && (record & TIME_MASK) > G_MAXUINT32)
      mi_feed_skip_damaged(feed, feed->source.path, _("record"), i);
    else if (record & TIME_RECORD)
      mi_feed_tick(feed, *time = (guint32)record);
    else if (!scanner)
      list->times[list->count++] = *time;
    else if (find_id(&a, record, 0, scanner) && find_id(&b, record, 1, scanner))
      mi_feed_add(list, *time, a, b);
    else
      return mi_fail(error, MI_ERROR_MISMATCH,
                     _("Record %zu of “%s” names a crystal that the scanner “%s” lacks. Open the "
                       "crystal map that it was recorded with (“--scanner”)."),
                     i, feed->source.path, scanner->name);
  }
  return TRUE;
}

static gboolean run(MiPetFeed *feed, GError **error) {
  *(guint32 *)feed->state = 0;
  return mi_feed_records(feed, mi_feed_count_records(feed, HEADER_SIZE, sizeof(guint64)), decode,
                         error);
}

// The one crystal map in the folder of `path`, or NULL.
static char *find_map(const char *path) {
  g_autofree char *folder = g_path_get_dirname(path), *found = NULL;
  g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);
  for (const char *name; files && (name = g_dir_read_name(files));) {
    g_autofree char *candidate = g_build_filename(folder, name, NULL);
    if (!mi_path_has_suffix(name, ".txt") ||
        mi_format_recognise(candidate, NULL, NULL) != &mi_format_crystal_map)
      continue;
    if (found)
      return NULL;
    found = g_steal_pointer(&candidate);
  }
  return g_steal_pointer(&found);
}

static gboolean has_signature(const guint8 *bytes, gsize length) {
  static const char signatures[][HEADER_SIZE] = {"SAFIR CListModeData", "MUPET CListModeData"};
  for (gsize i = 0; length >= HEADER_SIZE && i < G_N_ELEMENTS(signatures); i++)
    if (memcmp(bytes, signatures[i], strlen(signatures[i]) + 1) == 0)
      return TRUE;
  return FALSE;
}

gboolean mi_safir_open(MiPetFeed *feed, GError **error) {
  const MiPetSource *source = &feed->source;
  if (!(feed->file = mi_file_map(source->path, error)))
    return FALSE;
  if (!has_signature(g_bytes_get_data(feed->file, NULL), g_bytes_get_size(feed->file)))
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” is no SAFIR list mode: it lacks the header of %d bytes that starts with "
                     "“SAFIR CListModeData”."),
                   source->path, HEADER_SIZE);
  g_autofree char *map = source->scanner ? NULL : find_map(source->path);
  if (map) {
    mi_task_note(source->task, _("The crystal map “%s” is used."), map);
    if (!(feed->own_scanner = mi_crystal_map_read(map, error)))
      return FALSE;
  }
  feed->fields = MI_EVENT_TIME | (scanner_of(feed) ? MI_EVENT_PAIR : 0);
  feed->stream.has_delayeds = TRUE;
  feed->state = g_new0(guint32, 1);
  feed->free_state = g_free;
  feed->run = run;
  return scanner_of(feed) || source->counts_only ||
         mi_fail(error, MI_ERROR_MISSING,
                 _("“%s” does not say where its crystals are. Give its crystal map (“--scanner”)."),
                 source->path);
}

static gboolean recognise(const MiProbe *probe) {
  return has_signature(probe->head, probe->head_length);
}

const MiFormat mi_format_safir = {
    .name = "safir",
    .title = N_("SAFIR list mode"),
    .suffixes = ".safir",
    .holds = MI_HOLDS_PET_DATA,
    .recognise = recognise,
    .describe = mi_pet_file_describe,
};
