// The document's life, its settings, and what is pointed at.
#include "app/document-private.h"

#include <string.h>

// Long enough to finish typing a number.
#define TYPING_DELAY_MS 250

G_DEFINE_FINAL_TYPE(MiDocument, mi_document, G_TYPE_OBJECT)

void mi_replace_text(char **field, const char *text) {
  g_autofree char *old = *field;
  *field = text ? g_utf8_make_valid(text, -1) : NULL;
}

void mi_replace_path(char **field, const char *path) {
  g_autofree char *old = *field;
  *field = g_strdup(path);
}

static void finalize(GObject *object) {
  MiDocument *self = MI_DOCUMENT(object);
  MiDocumentState *state = &self->state;
  char *texts[] = {state->study_path,   state->loading.stage, state->running.stage,
                   state->load_failure, state->failure,       state->outcome};
  for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
    g_free(texts[i]);
  g_ptr_array_unref(state->load_notes);
  g_ptr_array_unref(state->run_notes);
  mi_settings_free(self->settings);
  mi_settings_free(self->saved_settings);
  g_clear_pointer(&self->moved_inputs, g_ptr_array_unref);
  g_clear_pointer(&self->scan, mi_scan_unref);
  g_clear_pointer(&self->latest_run_scan, mi_scan_unref);
  g_clear_pointer(&self->cache, mi_cache_free);
  g_ptr_array_unref(self->results);
  g_array_unref(self->lines);
  g_object_unref(self->renderer);
  G_OBJECT_CLASS(mi_document_parent_class)->finalize(object);
}

static void mi_document_class_init(MiDocumentClass *klass) {
  static const char *const plain[] = {
      "settings-changed", "scan-changed",  "volume-changed", "volume-updated", "results-changed",
      "cursor-changed",   "lines-changed", "state-changed",  "lesson-changed",
  };
  G_OBJECT_CLASS(klass)->finalize = finalize;
  for (gsize i = 0; i < G_N_ELEMENTS(plain); i++)
    g_signal_new(plain[i], MI_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                 0);
  g_signal_new("informed", MI_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
               G_TYPE_STRING);
  g_signal_new("saving-ended", MI_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 1, G_TYPE_BOOLEAN);
}

static void mi_document_init(MiDocument *self) {
  self->state.load_notes = g_ptr_array_new_with_free_func(g_free);
  self->state.run_notes = g_ptr_array_new_with_free_func(g_free);
  self->settings = mi_settings_new();
  self->saved_settings = mi_settings_new();
  self->cache = mi_cache_new();
  self->results = g_ptr_array_new_with_free_func((GDestroyNotify)mi_result_unref);
  self->lines = g_array_new(FALSE, FALSE, 6 * sizeof(double));
}

MiDocument *mi_document_new(MiRenderer *renderer) {
  MiDocument *self = g_object_new(MI_TYPE_DOCUMENT, NULL);
  self->renderer = g_object_ref(renderer);
  return self;
}

void mi_document_close(MiDocument *self) {
  self->closed = TRUE;
  g_clear_handle_id(&self->load_timer, g_source_remove);
  mi_document_abandon_load(self);
  mi_document_forget_run(self);
  mi_document_end_lesson(self);
  self->result = self->live_result = NULL;
  g_ptr_array_set_size(self->results, 0);
}

static void reset_now(MiDocument *self, gpointer unused) {
  mi_document_clear_results(self);
  mi_document_abandon_load(self);
  self->live_is_off = self->state.has_content = FALSE;
  mi_document_end_lesson(self);
  mi_replace_text(&self->state.study_path, NULL);
  mi_replace_text(&self->state.failure, NULL);
  mi_settings_clear(self->settings);
  mi_document_mark_saved(self, self->settings);
  mi_document_settings_changed(self, 0);
}

void mi_document_reset(MiDocument *self) {
  mi_document_ask(self, (MiDiscarding){MI_AT_STAKE_SETTINGS | MI_AT_STAKE_RESULTS, reset_now});
}

MiRenderer *mi_document_get_renderer(MiDocument *self) {
  return self->renderer;
}

MiWorker *mi_document_get_worker(MiDocument *self) {
  return mi_renderer_get_worker(self->renderer);
}

const MiDocumentState *mi_document_get_state(MiDocument *self) {
  return &self->state;
}

const MiSettings *mi_document_get_settings(MiDocument *self) {
  return self->settings;
}

void mi_document_settings_changed(MiDocument *self, guint delay) {
  mi_renderer_use_device(self->renderer, mi_settings_text(self->settings, &mi_setting_device));
  mi_document_schedule_load(self, delay);
  g_signal_emit_by_name(self, "settings-changed");
  mi_document_state_changed(self);
}

void mi_document_set(MiDocument *self, const char *key, const char *text) {
  if (self->closed || g_strcmp0(mi_settings_lookup(self->settings, key), text) == 0)
    return;
  mi_settings_set(self->settings, key, text);
  mi_document_settings_changed(self, mi_document_is_live(self) ? 0 : TYPING_DELAY_MS);
}

MiScan *mi_document_get_scan(MiDocument *self) {
  return self->scan;
}

const double *mi_document_get_cursor(MiDocument *self) {
  return self->cursor;
}

void mi_document_set_cursor(MiDocument *self, const double position[3]) {
  memmove(self->cursor, position, sizeof self->cursor);
  g_signal_emit_by_name(self, "cursor-changed");
}

const double *mi_document_get_lines(MiDocument *self, guint *count) {
  *count = self->lines->len;
  return &g_array_index(self->lines, double, 0);
}

void mi_document_set_lines(MiDocument *self, const double *ends, guint count) {
  if (count == 0 && self->lines->len == 0)
    return;
  g_array_append_vals(g_array_set_size(self->lines, 0), ends, count);
  g_signal_emit_by_name(self, "lines-changed");
}

void mi_document_inform(MiDocument *self, const char *sentence) {
  g_autofree char *valid = g_utf8_make_valid(sentence, -1);
  g_signal_emit_by_name(self, "informed", valid);
}

void mi_document_report(MiDocument *self, const GError *error) {
  if (mi_error_is_cancelled(error))
    return;
  mi_replace_text(&self->state.failure, error->message);
  mi_document_state_changed(self);
}

void mi_document_dismiss_failure(MiDocument *self) {
  mi_replace_text(&self->state.failure, NULL);
  mi_document_state_changed(self);
}

void mi_document_hold(MiDocument *self) {
  self->holds++;
}

void mi_document_release(MiDocument *self) {
  g_return_if_fail(self->holds > 0);
  self->holds--;
}

gboolean mi_document_is_idle(MiDocument *self) {
  return self->holds == 0 && !mi_document_is_loading(self) && !mi_document_is_running(self);
}
