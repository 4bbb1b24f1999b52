// Live mode: the image follows the settings, in one result that each run replaces.
#include "app/document-private.h"
#include "app/run-job.h"
#include "study/simulate/settings.h"

// Studies that need more than this are too slow to follow a slider.
#define LIVE_MEMORY (96 << 20)
// Work that is younger than this is left to finish unseen, so that a drag shows whole images.
#define QUICK_MICROSECONDS 500000

gboolean mi_document_can_be_live(MiDocument *self) {
  return self->state.lesson ||
         (self->scan && self->scan->truth && self->scan->device_memory <= LIVE_MEMORY &&
          mi_study_is_simulated(self->settings));
}

gboolean mi_document_is_live(MiDocument *self) {
  return !self->live_is_off && mi_document_can_be_live(self);
}

void mi_document_set_live(MiDocument *self, gboolean live) {
  self->live_is_off = !live;
  mi_document_follow_settings(self);
  mi_document_state_changed(self);
}

gboolean mi_document_load_is_quick(MiDocument *self) {
  return mi_document_is_live(self) &&
         g_get_monotonic_time() - self->load_started < QUICK_MICROSECONDS;
}

gboolean mi_document_run_is_quick(MiDocument *self) {
  return mi_document_is_running(self) && self->job->is_live &&
         g_get_monotonic_time() - self->job->started < QUICK_MICROSECONDS;
}

// Opening an image loads the scan again, and a new run would take its place on the screen.
static gboolean has_been_run(MiDocument *self) {
  return self->scan == self->latest_run_scan ||
         (self->live_result && !mi_document_is_running(self) &&
          mi_settings_equal(self->scan->settings, self->live_result->settings));
}

void mi_document_follow_settings(MiDocument *self) {
  if (self->closed || !mi_document_is_live(self) || !mi_document_scan_is_ready(self) ||
      has_been_run(self) || self->start_when_loaded)
    return;
  if (!mi_document_is_running(self))
    mi_document_start_run(self, TRUE);
  else if (self->job->is_live && !mi_document_run_is_quick(self))
    g_cancellable_cancel(mi_watch_task(self->job->watch)->cancellable);
}

void mi_document_add_live_result(MiDocument *self, MiResult *result) {
  g_autoptr(MiResult) replaced = self->live_result ? mi_result_ref(self->live_result) : NULL;
  g_ptr_array_remove(self->results, replaced);
  self->live_result = self->result = result;
  mi_document_add_result(self, result);
}
