// The part of MiDocument that keeps work from being lost: what is unsaved, inputs that have moved,
// and runs that were interrupted.
//
// Further signal:
//   saving-ended (gboolean saved)   a study, an image or an export has been written, or has failed
#pragma once

#include "app/document.h"
#include "study/jobs/recovery.h"

typedef enum {
  MI_AT_STAKE_SETTINGS = 1 << 0,
  MI_AT_STAKE_RESULTS = 1 << 1, // with the run under way
  MI_AT_STAKE_QUEUE = 1 << 2,
} MiAtStake;

// A step that would discard work, should there be any that is unsaved.
typedef struct {
  MiAtStake at_stake;
  void (*go_on)(MiDocument *document, gpointer data);
  gpointer data;
  GDestroyNotify free_data; // may be NULL
  const MiResult *only;     // the one result at stake, or NULL for all
} MiDiscarding;

void mi_discarding_free(MiDiscarding *step);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiDiscarding, mi_discarding_free)

// Takes over `step`, and goes on with it now, later or never.
typedef void (*MiAskFunc)(MiDiscarding *step, gpointer user_data);
// Without one, every step is taken at once.
void mi_document_set_asker(MiDocument *self, MiAskFunc ask, gpointer user_data);
void mi_document_ask(MiDocument *self, MiDiscarding step);

// Whether the settings differ from those that were opened or saved. Never in a lesson.
gboolean mi_document_is_edited(MiDocument *self);
// The result of a run under way that the user started, or NULL. It may have no image yet.
const MiResult *mi_document_get_forming_result(MiDocument *self);

// The name of the study or its data without the extensions, and then `ending`.
char *mi_document_suggest_name(MiDocument *self, const char *ending);
// "OSEM, 3 × 8"
char *mi_method_describe(const MiSettings *settings, MiNoise noise, guint iterations);

// Shows a result that was made elsewhere.
void mi_document_adopt_result(MiDocument *self, MiResult *result);
// Opens an image as a result, whatever use the study might have for it.
void mi_document_open_image(MiDocument *self, const char *path);

// Of MiSetting: the inputs that are not there, where the study does not load. Otherwise NULL.
const GPtrArray *mi_document_get_moved_inputs(MiDocument *self);
// Gives the first of them its new place, and looks for the others near it.
void mi_document_locate_input(MiDocument *self, const char *path);

// Takes over `recovery`, opens its study, and goes on from its checkpoint.
void mi_document_resume(MiDocument *self, MiRecovery *recovery);
// Takes over `recovery`, and deletes its files on another thread, even while the program quits.
void mi_recovery_discard_later(MiRecovery *recovery);
