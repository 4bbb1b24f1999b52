// A file that a page writes on another thread. Closing the window does not cut it short.
#pragma once

#include "app/document.h"

typedef gboolean (*MiSaveFunc)(const char *path, const MiScan *scan, gpointer data, GError **error);

// Refuses a path that is an input of `scan`, and ends in a toast or a failure. Takes over `data`;
// that and `free_data` may be NULL.
void mi_save_for_scan(MiDocument *document, MiScan *scan, const char *path, MiSaveFunc write,
                      gpointer data, GDestroyNotify free_data);
