// The document's list of results, and the one on show.
#include "app/document-private.h"

const GPtrArray *mi_document_get_results(MiDocument *self) {
  return self->results;
}

MiResult *mi_document_get_result(MiDocument *self) {
  return self->result;
}

void mi_document_show_result(MiDocument *self, MiResult *result, int kept) {
  self->result = result;
  gboolean is_kept = result && kept >= 0 && kept < (int)result->kept->len;
  self->iteration = is_kept ? g_array_index(result->kept, MiKeptIteration, kept).iteration : 0;
  g_signal_emit_by_name(self, "volume-changed");
}

void mi_document_add_result(MiDocument *self, MiResult *result) {
  g_ptr_array_add(self->results, mi_result_ref(result));
  g_signal_emit_by_name(self, "results-changed");
  mi_document_show_result(self, result, -1);
}

void mi_document_adopt_result(MiDocument *self, MiResult *result) {
  self->state.has_content = TRUE;
  mi_document_add_result(self, result);
  mi_document_state_changed(self);
}

void mi_document_drop_result(MiDocument *self, MiResult *result) {
  g_autoptr(MiResult) removed = mi_result_ref(result);
  mi_document_forget_run_of(self, removed);
  g_ptr_array_remove(self->results, removed);
  if (self->live_result == removed)
    self->live_result = NULL;
  if (self->state.reference == removed)
    self->state.reference = NULL;
  guint left = self->results->len;
  if (self->result == removed)
    mi_document_show_result(self, left > 0 ? self->results->pdata[left - 1] : NULL, -1);
  g_signal_emit_by_name(self, "results-changed");
}

void mi_document_remove_result(MiDocument *self, MiResult *result) {
  mi_document_ask(self,
                  (MiDiscarding){MI_AT_STAKE_RESULTS,
                                 (void (*)(MiDocument *, gpointer))mi_document_drop_result,
                                 mi_result_ref(result), (GDestroyNotify)mi_result_unref, result});
}

void mi_document_clear_results(MiDocument *self) {
  mi_document_forget_run(self);
  while (self->results->len > 0)
    mi_document_drop_result(self, self->results->pdata[0]);
  self->n_runs = 0;
  self->start_when_loaded = FALSE;
}

static const MiKeptIteration *kept_on_show(const MiDocument *self) {
  for (guint i = 0; self->result && i < self->result->kept->len; i++)
    if (g_array_index(self->result->kept, MiKeptIteration, i).iteration == self->iteration)
      return &g_array_index(self->result->kept, MiKeptIteration, i);
  return NULL;
}

MiVolume *mi_document_get_volume(MiDocument *self) {
  const MiKeptIteration *kept = kept_on_show(self);
  return kept ? kept->volume : self->result ? self->result->volume : NULL;
}

MiVolume *mi_document_get_detail(MiDocument *self) {
  const MiKeptIteration *kept = kept_on_show(self);
  return kept ? kept->detail : self->result ? self->result->detail : NULL;
}
