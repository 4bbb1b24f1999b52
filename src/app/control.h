// The part of MiDocument that the window drives: opening, running and saving. Views need none of
// it.
//
// Further signals:
//   state-changed                mi_document_get_state() has news
//   lesson-changed               a lesson began, ended, or went to a step
//   informed (const char *)      from mi_document_inform()
#pragma once

#include "app/document.h"
#include "study/lessons/lesson.h"

typedef struct {
  char *stage; // NULL while nothing is under way
  double fraction;
  double seconds_left; // NAN while unknown
} MiActivity;

typedef struct {
  gboolean has_content; // something has been opened
  char *study_path;     // where the study was read from or saved to, or NULL
  MiActivity loading, running;
  gboolean stopping;
  char *load_failure;                // why the scan does not follow the settings, or NULL
  char *failure;                     // the latest other error, until it is dismissed
  char *outcome;                     // how the latest run ended
  GPtrArray *load_notes, *run_notes; // sentences
  MiLesson *lesson;                  // under way, or NULL
  guint step;                        // of that lesson, from 0
  MiResult *reference; // among the results: the run that the step compares with, or NULL
} MiDocumentState;

MiDocument *mi_document_new(MiRenderer *renderer);
// Stops all work. The document is of no further use.
void mi_document_close(MiDocument *self);

const MiDocumentState *mi_document_get_state(MiDocument *self);
// Nothing is being opened, loaded, run, saved or prepared for a view.
gboolean mi_document_is_idle(MiDocument *self);
void mi_document_dismiss_failure(MiDocument *self);

// Opens `example`, then `paths`, then applies `overrides`. Each may be NULL.
void mi_document_open(MiDocument *self, const MiExample *example, const char *const *paths,
                      const MiSettings *overrides);
// Back to an empty study without results.
void mi_document_reset(MiDocument *self);

gboolean mi_document_can_reconstruct(MiDocument *self);
void mi_document_stop(MiDocument *self);
// Whether the latest run can go on: it is iterative, and only the number of iterations has changed.
gboolean mi_document_can_continue(MiDocument *self);
void mi_document_continue(MiDocument *self);

// While live, every change of a setting is reconstructed, into one result that the next replaces.
// Lessons and small simulated studies can be live, and are unless it is switched off.
gboolean mi_document_can_be_live(MiDocument *self);
gboolean mi_document_is_live(MiDocument *self);
void mi_document_set_live(MiDocument *self, gboolean live);
// A live run that has only just begun. Showing its progress would make the window flicker.
gboolean mi_document_run_is_quick(MiDocument *self);

// A step replaces the settings and the results. Opening another study ends the lesson.
void mi_document_start_lesson(MiDocument *self, MiLesson *lesson, guint step);
void mi_document_go_to_step(MiDocument *self, guint index);
// NULL outside a lesson.
const MiLessonStep *mi_document_get_step(MiDocument *self);

// These write in the background, and end in a toast or a failure.
void mi_document_save_study(MiDocument *self, const char *path);
// The image on show, which must be a finished one.
void mi_document_save_image(MiDocument *self, const char *path);
// The kept iterations of the result on show, as transverse slices through the cursor.
void mi_document_save_sequence(MiDocument *self, const char *folder);
// The scan's data or geometry, as `michelo-cli convert` would.
void mi_document_export(MiDocument *self, const char *path);
