// Work that a dialog or a panel has done on another thread. The latest request wins.
#pragma once

#include "app/document.h"

typedef struct MiErrand MiErrand;

typedef struct {
  gboolean (*work)(gpointer job, const MiTask *task, GError **error);
  // These two run on the main thread, and never after cancelling. `error` may be NULL.
  void (*done)(gpointer owner, gpointer job, const GError *error, const GPtrArray *notes);
  void (*progress)(gpointer owner, double fraction); // may be NULL
  GDestroyNotify free_job;
} MiErrandKind;

// Cancels the errand in `slot`, and takes over `job`. The slot is NULL again when it has ended.
void mi_errand_start(MiErrand **slot, const MiErrandKind *kind, MiDocument *document,
                     gpointer owner, gpointer job);
// The owner must call this before it goes.
void mi_errand_cancel(MiErrand **slot);
