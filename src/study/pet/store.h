// Vectors that are kept from one run of the program to the next, in the user's cache folder. Any
// number of programs may use it at once. Nothing that goes wrong with it is an error.
#pragma once

#include "base/settings.h"
#include "compute/vector.h"

extern const MiSetting mi_setting_cache_size;

// Lets $MICHELO_CACHE_SIZE stand in for a size that was not chosen.
void mi_store_suggest_size(MiSettings *settings);
// In bytes. 0 means that the store is to be neither read nor written.
guint64 mi_store_limit(const MiSettings *settings);

// `key` is a digest (base/digest.h) of everything that the values depend on.
gboolean mi_store_has(const char *key);
// Fills the vectors of `vectors`. Returns FALSE, with their contents undefined, where the entry is
// absent or damaged.
gboolean mi_store_fetch(const char *key, const GPtrArray *vectors);
// Makes room within `limit` bytes by removing the entries that have been unused for longest.
void mi_store_put(const char *key, const GPtrArray *vectors, guint64 limit);
