#include "study/cache.h"

#include "base/input-files.h"

#include <glib/gstdio.h>

struct MiCache {
  GHashTable *entries;
};

typedef struct {
  const MiCacheKind *kind;
  gpointer value;
  GPtrArray *notes;
  MiInputFiles *inputs;
  gboolean used;
  const MiTask *task; // while the value is being made
} Entry;

static void free_entry(gpointer data) {
  Entry *entry = data;
  if (entry->value)
    entry->kind->unref(entry->value);
  g_ptr_array_unref(entry->notes);
  mi_input_files_unref(entry->inputs);
  g_free(entry);
}

MiCache *mi_cache_new(void) {
  MiCache *cache = g_new(MiCache, 1);
  cache->entries = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_entry);
  return cache;
}

void mi_cache_free(MiCache *cache) {
  g_hash_table_unref(cache->entries);
  g_free(cache);
}

char *mi_cache_stamp(const char *path) {
  GStatBuf status = {0};
  if (!path || g_stat(path, &status) != 0)
    return g_strdup(path ? path : "");
  return g_strdup_printf("%s %ld %ld.%ld", path, (long)status.st_size, (long)status.st_mtim.tv_sec,
                         (long)status.st_mtim.tv_nsec);
}

static void pass_on_progress(const char *stage, double fraction, gpointer entry) {
  mi_task_step(((Entry *)entry)->task, stage, fraction, NULL);
}

static void keep_note(const char *sentence, gpointer entry) {
  g_ptr_array_add(((Entry *)entry)->notes, g_strdup(sentence));
}

static Entry *make_entry(const MiCacheKind *kind, const char *path, gconstpointer context,
                         const MiTask *task, GError **error) {
  Entry *entry = g_new(Entry, 1);
  *entry = (Entry){.kind = kind, .notes = g_ptr_array_new_with_free_func(g_free), .task = task};
  MiTask recorder = {task ? task->cancellable : NULL, pass_on_progress, keep_note, entry};
  entry->inputs = mi_input_files_begin();
  entry->value = kind->make(path, context, &recorder, error);
  mi_input_files_end(entry->inputs);
  entry->task = NULL;
  if (!entry->value)
    g_clear_pointer(&entry, free_entry);
  return entry;
}

gpointer mi_cache_get(MiCache *cache, const MiCacheKind *kind, const char *path,
                      const char *variant, gconstpointer context, const MiTask *task,
                      GError **error) {
  if (!cache)
    return kind->make(path, context, task, error);
  g_autofree char *stamp = mi_cache_stamp(path);
  g_autofree char *key = g_strjoin("\n", kind->name, stamp, variant, NULL);
  Entry *entry = g_hash_table_lookup(cache->entries, key);
  if (!entry) {
    if (!(entry = make_entry(kind, path, context, task, error)))
      return NULL;
    g_hash_table_insert(cache->entries, g_steal_pointer(&key), entry);
  }
  entry->used = TRUE;
  mi_input_files_note_all(entry->inputs);
  for (guint i = 0; i < entry->notes->len; i++)
    mi_task_note(task, "%s", (const char *)entry->notes->pdata[i]);
  return kind->ref(entry->value);
}

static gboolean take_if_unused(gpointer key, gpointer value, gpointer unused) {
  Entry *entry = value;
  gboolean was_used = entry->used;
  entry->used = FALSE;
  return !was_used;
}

void mi_cache_sweep(MiCache *cache) {
  g_hash_table_foreach_remove(cache->entries, take_if_unused, NULL);
}
