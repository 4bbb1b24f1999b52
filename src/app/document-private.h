// The document's insides, shared by the files that implement it.
#pragma once

#include "app/control.h"
#include "app/document-work.h"
#include "app/errand.h"
#include "app/watch.h"

typedef struct MiRunJob MiRunJob;

struct _MiDocument {
  GObject parent;
  MiRenderer *renderer;
  MiDocumentState state;
  gboolean closed;
  guint holds;

  MiAskFunc ask;
  gpointer ask_data;

  MiSettings *settings;
  MiSettings *saved_settings; // as they were opened or last saved
  MiScan *scan;
  GQueue openings;         // the first one is under way
  MiCache *cache;          // NULL while a load has it
  GCancellable *load_stop; // of the load under way
  gboolean scan_is_stale;  // the settings have changed since that load began
  guint load_timer;
  gint64 load_started;
  gboolean start_when_loaded;
  GPtrArray *moved_inputs; // of MiSetting, where the latest load failed; otherwise NULL
  MiErrand *searching;     // for them
  MiRecovery *recovery;    // that the next run goes on from, or NULL

  MiRunJob *job; // the latest run, which can be continued
  guint n_runs;
  MiScan *latest_run_scan; // live mode does not run it again

  gboolean live_is_off;
  MiResult *live_result; // among the results, or NULL

  MiSettings *reference_settings; // of the lesson's latest reference run, or NULL
  GCancellable *reference_stop;   // while that run is under way

  GPtrArray *results;
  MiResult *result;
  guint iteration; // the kept one on show, or 0; not an index, since those are thinned out

  double cursor[3];
  GArray *lines;
};

static inline void mi_document_state_changed(MiDocument *self) {
  g_signal_emit_by_name(self, "state-changed");
}

// Replaces `*field` by a copy of `text`, which may be NULL.
void mi_replace_text(char **field, const char *text);
// Likewise, but byte for byte: a file's name need not be UTF-8.
void mi_replace_path(char **field, const char *path);

// document-load.c. Loads the scan for the current settings after `delay` milliseconds.
void mi_document_schedule_load(MiDocument *self, guint delay);
gboolean mi_document_is_loading(MiDocument *self);
void mi_document_settings_changed(MiDocument *self, guint delay);
// Before the settings become those of another study: nothing of this one is to be shown or run.
void mi_document_abandon_load(MiDocument *self);

// safety/document-work.c
void mi_document_mark_saved(MiDocument *self, const MiSettings *settings);

// document-live.c
gboolean mi_document_load_is_quick(MiDocument *self);
// Starts a live run where one is due, or stops a slow one that is out of date.
void mi_document_follow_settings(MiDocument *self);
void mi_document_add_live_result(MiDocument *self, MiResult *result);

// document-lesson.c
void mi_document_follow_reference(MiDocument *self);
void mi_document_end_lesson(MiDocument *self);

// document-results.c
void mi_document_add_result(MiDocument *self, MiResult *result);
// Without asking.
void mi_document_drop_result(MiDocument *self, MiResult *result);
// Forgets the run too.
void mi_document_clear_results(MiDocument *self);

// document-run.c
gboolean mi_document_scan_is_ready(MiDocument *self);
void mi_document_start_run(MiDocument *self, gboolean live);
void mi_document_forget_run(MiDocument *self);
// Forgets the run, stopping it if need be, where `result` is its own.
void mi_document_forget_run_of(MiDocument *self, const MiResult *result);
