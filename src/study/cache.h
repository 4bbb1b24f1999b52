// What was read or derived from files, kept from one load of a study to the next, so that changing
// a setting does not read the files again. One thread uses it at a time.
#pragma once

#include "base/task.h"

typedef struct MiCache MiCache;

typedef struct {
  const char *name;
  // Notes given to `task` are kept, and repeated on each later hit.
  gpointer (*make)(const char *path, gconstpointer context, const MiTask *task, GError **error);
  gpointer (*ref)(gpointer value);
  GDestroyNotify unref;
} MiCacheKind;

MiCache *mi_cache_new(void);
void mi_cache_free(MiCache *cache);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiCache, mi_cache_free)

// A new reference to what `kind` makes of `path`. It is made again when the file's size or time
// has changed, or `variant` (may be NULL), which must spell out all that matters in `context`.
gpointer mi_cache_get(MiCache *cache, const MiCacheKind *kind, const char *path,
                      const char *variant, gconstpointer context, const MiTask *task,
                      GError **error);

// Drops what has not been asked for since the last sweep.
void mi_cache_sweep(MiCache *cache);

// A text that changes whenever the file does, for use in a `variant`.
char *mi_cache_stamp(const char *path);
