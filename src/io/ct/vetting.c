#include "io/ct/vetting.h"

#include "io/file.h"

#include <glib/gstdio.h>

#define HASHED_BYTES 65536

// The hash tells apart two versions of a small file that were written within one tick of the clock.
static char *stamp_of(GBytes *file, const char *path, MiVet *vet) {
  GStatBuf status = {0};
  g_stat(path, &status);
  gsize size = g_bytes_get_size(file);
  g_autofree char *hash = g_compute_checksum_for_data(G_CHECKSUM_MD5, g_bytes_get_data(file, NULL),
                                                      MIN(size, HASHED_BYTES));
  return g_strdup_printf("%d %s %zu %ld.%ld %s", vet == mi_vet_mat, hash, size,
                         (long)status.st_mtim.tv_sec, (long)status.st_mtim.tv_nsec, path);
}

gboolean mi_vet_once(const char *path, MiVet *vet, GError **error) {
  static GHashTable *passed;
  g_autoptr(GBytes) file = mi_file_map(path, error);
  if (!file)
    return FALSE;
  g_autofree char *stamp = stamp_of(file, path, vet);
  mi_hdf5_lock();
  if (!passed)
    passed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  gboolean sound = g_hash_table_contains(passed, stamp) || vet(file, path, error);
  if (sound)
    g_hash_table_add(passed, g_steal_pointer(&stamp));
  mi_hdf5_unlock();
  return sound;
}
