// The files that were opened last. MI_PREFERENCE_RECENT changes with them.
#pragma once

#include "app/control.h"

typedef struct {
  char *path;             // a study, data or an image
  MiSettings *companions; // the scanner, geometry and corrections that data were used with
  gboolean gone;          // for whoever looks; FALSE at first
} MiRecentFile;

// Of MiRecentFile, newest first.
GPtrArray *mi_recent_files(void);
void mi_recent_forget(const char *path);

// From now on remembers the document's studies and data, once they have loaded.
void mi_recent_follow(MiDocument *document);
// Also remembers those of `paths` that the document comes to show as images.
void mi_recent_expect(MiDocument *document, const char *const *paths);
