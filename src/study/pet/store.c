// An entry is a file named by its key: the vectors' values, then a digest of the key and the
// values.
#include "study/pet/store.h"

#include "base/digest.h"
#include "io/file.h"

#include <glib/gstdio.h>
#include <stdio.h>
#include <string.h>
#include <utime.h>

#define BYTES_PER_GB 1e9
#define PIECE_BYTES ((gsize)8 << 20)

const MiSetting mi_setting_cache_size = {
    .key = "cache-size",
    .label = N_("Sensitivity cache"),
    .unit = "GB",
    .help = N_("Disk space for sensitivity images that later runs can use again; 0 turns the cache "
               "off"),
    .kind = MI_SETTING_NUMBER,
    .high = 1e6,
    .fallback = "2",
    .section = MI_SECTION_COMPUTE,
    .advanced = TRUE,
};

void mi_store_suggest_size(MiSettings *settings) {
  const char *size = g_getenv("MICHELO_CACHE_SIZE");
  if (size && !mi_settings_lookup(settings, mi_setting_cache_size.key) &&
      mi_setting_check(&mi_setting_cache_size, size, NULL))
    mi_settings_set(settings, mi_setting_cache_size.key, size);
}

guint64 mi_store_limit(const MiSettings *settings) {
  return (guint64)(mi_settings_number(settings, &mi_setting_cache_size) * BYTES_PER_GB);
}

// The folder itself where `name` is NULL.
static char *path_of(const char *name) {
  return g_build_filename(g_get_user_cache_dir(), "michelo", "sensitivity", name, NULL);
}

gboolean mi_store_has(const char *key) {
  g_autofree char *path = path_of(key);
  return g_file_test(path, G_FILE_TEST_IS_REGULAR);
}

// Moves one piece of a vector to or from a file, by way of `piece`.
typedef gboolean (*Move)(gpointer file, MiBuffer *vector, gsize offset, gpointer piece,
                         gsize bytes);

static gboolean read_piece(gpointer file, MiBuffer *vector, gsize offset, gpointer piece,
                           gsize bytes) {
  if (fread(piece, 1, bytes, file) != bytes)
    return FALSE;
  mi_buffer_write_stored(vector, offset, piece, bytes);
  return TRUE;
}

static gboolean write_piece(gpointer writer, MiBuffer *vector, gsize offset, gpointer piece,
                            gsize bytes) {
  mi_buffer_read_stored(vector, offset, piece, bytes);
  mi_writer_put(writer, piece, bytes);
  return TRUE;
}

// Returns the digest of the key and all that was moved, or NULL after a failure.
static char *transfer(const char *key, const GPtrArray *vectors, Move move, gpointer file) {
  g_autoptr(MiDigest) digest = mi_digest_new();
  g_autofree gpointer piece = g_malloc(PIECE_BYTES);
  mi_digest_add_text(digest, key);
  for (guint i = 0; i < vectors->len; i++) {
    MiBuffer *vector = vectors->pdata[i];
    gsize total = mi_buffer_stored_bytes(vector);
    for (gsize offset = 0; offset < total; offset += PIECE_BYTES) {
      gsize bytes = MIN(PIECE_BYTES, total - offset);
      if (!move(file, vector, offset, piece, bytes) || !mi_compute_pause(vector->compute))
        return NULL;
      mi_digest_add(digest, piece, bytes);
    }
  }
  return g_strdup(mi_digest_finish(digest));
}

gboolean mi_store_fetch(const char *key, const GPtrArray *vectors) {
  g_autofree char *path = path_of(key);
  FILE *file = mi_store_has(key) ? fopen(path, "rbe") : NULL;
  if (!file)
    return FALSE;
  g_autofree char *found = transfer(key, vectors, read_piece, file);
  char expected[MI_DIGEST_LENGTH + 1];
  gboolean is_whole = found && fread(expected, 1, sizeof expected, file) == MI_DIGEST_LENGTH &&
                      memcmp(found, expected, MI_DIGEST_LENGTH) == 0;
  fclose(file);
  if (is_whole)
    g_utime(path, NULL);
  return is_whole;
}

typedef struct {
  char *path;
  guint64 bytes;
  double last_use;
} Entry;

static void clear_entry(gpointer entry) {
  g_free(((Entry *)entry)->path);
}

static int latest_first(gconstpointer a, gconstpointer b) {
  double first = ((const Entry *)a)->last_use, second = ((const Entry *)b)->last_use;
  return (first < second) - (first > second);
}

// What a killed program left half written counts as an entry, and so goes in its turn.
static void shrink_to(guint64 limit) {
  g_autofree char *folder = path_of(NULL);
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(Entry));
  g_array_set_clear_func(entries, clear_entry);
  for (const char *name; listing && (name = g_dir_read_name(listing));) {
    GStatBuf status = {0};
    char *path = path_of(name);
    g_lstat(path, &status);
    Entry entry = {path, status.st_size,
                   (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec};
    g_array_append_val(entries, entry);
  }
  g_array_sort(entries, latest_first);
  guint64 total = 0;
  for (guint i = 0; i < entries->len; i++) {
    const Entry *entry = &g_array_index(entries, Entry, i);
    total += entry->bytes;
    if (total > limit)
      g_unlink(entry->path);
  }
}

void mi_store_put(const char *key, const GPtrArray *vectors, guint64 limit) {
  guint64 bytes = MI_DIGEST_LENGTH;
  for (guint i = 0; i < vectors->len; i++)
    bytes += mi_buffer_stored_bytes(vectors->pdata[i]);
  g_autofree char *folder = path_of(NULL);
  if (bytes > limit || g_mkdir_with_parents(folder, 0700) != 0)
    return;
  shrink_to(limit - bytes);
  g_autofree char *path = path_of(key);
  g_autoptr(MiWriter) writer = mi_writer_new(path, NULL);
  g_autofree char *digest = writer ? transfer(key, vectors, write_piece, writer) : NULL;
  if (!digest)
    return;
  mi_writer_put(writer, digest, MI_DIGEST_LENGTH);
  mi_writer_commit(writer, NULL);
}
