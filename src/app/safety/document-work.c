#include "app/document-private.h"
#include "app/run-job.h"
#include "study/jobs/moved-inputs.h"

void mi_discarding_free(MiDiscarding *step) {
  if (step->free_data)
    step->free_data(step->data);
  g_free(step);
}

void mi_document_set_asker(MiDocument *self, MiAskFunc ask, gpointer user_data) {
  self->ask = ask;
  self->ask_data = user_data;
}

void mi_document_ask(MiDocument *self, MiDiscarding step) {
  g_autoptr(MiDiscarding) copy = g_memdup2(&step, sizeof step);
  if (self->ask)
    self->ask(g_steal_pointer(&copy), self->ask_data);
  else
    step.go_on(self, step.data);
}

gboolean mi_document_is_edited(MiDocument *self) {
  return self->state.has_content && !self->state.lesson &&
         !mi_settings_equal(self->settings, self->saved_settings);
}

void mi_document_mark_saved(MiDocument *self, const MiSettings *settings) {
  mi_settings_clear(self->saved_settings);
  mi_settings_fill_from(self->saved_settings, settings);
}

const MiResult *mi_document_get_forming_result(MiDocument *self) {
  return mi_document_is_running(self) && self->job->result->unsaved ? self->job->result : NULL;
}

const GPtrArray *mi_document_get_moved_inputs(MiDocument *self) {
  return self->moved_inputs && self->moved_inputs->len > 0 ? self->moved_inputs : NULL;
}

typedef struct {
  const MiSetting *setting;
  char *path;
  MiSettings *before, *after;
} Search;

static void free_search(gpointer data) {
  Search *search = data;
  g_free(search->path);
  mi_settings_free(search->before);
  mi_settings_free(search->after);
  g_free(search);
}

static gboolean search_near(gpointer data, const MiTask *task, GError **error) {
  const Search *search = data;
  mi_inputs_locate(search->after, search->setting, search->path);
  return TRUE;
}

static void on_searched(gpointer document, gpointer data, const GError *error,
                        const GPtrArray *notes) {
  const Search *search = data;
  guint found = 0;
  g_autoptr(GPtrArray) keys = mi_settings_keys(search->after);
  for (guint i = 0; i < keys->len; i++) {
    const char *key = keys->pdata[i], *path = mi_settings_lookup(search->after, key);
    if (g_strcmp0(path, mi_settings_lookup(search->before, key)) != 0) {
      mi_document_set(document, key, path);
      found++;
    }
  }
  g_autofree char *sentence =
      g_strdup_printf(ngettext("Found %u input. Save the study to keep its new place",
                               "Found %u inputs. Save the study to keep their new places", found),
                      found);
  mi_document_inform(document, sentence);
}

void mi_document_locate_input(MiDocument *self, const char *path) {
  static const MiErrandKind kind = {search_near, on_searched, NULL, free_search};
  if (!mi_document_get_moved_inputs(self))
    return;
  Search search = {self->moved_inputs->pdata[0], g_strdup(path), mi_settings_copy(self->settings),
                   mi_settings_copy(self->settings)};
  mi_errand_start(&self->searching, &kind, self, self, g_memdup2(&search, sizeof search));
}

static void resume_now(MiDocument *self, gpointer data) {
  MiRecovery **recovery = data;
  mi_document_abandon_load(self);
  mi_document_end_lesson(self);
  mi_replace_text(&self->state.study_path, NULL);
  self->state.has_content = TRUE;
  mi_settings_clear(self->settings);
  mi_settings_fill_from(self->settings, (*recovery)->settings);
  mi_settings_clear(self->saved_settings);
  self->recovery = g_steal_pointer(recovery);
  mi_document_settings_changed(self, 0);
  mi_document_reconstruct(self);
}

void mi_document_resume(MiDocument *self, MiRecovery *recovery) {
  mi_document_ask(self,
                  (MiDiscarding){MI_AT_STAKE_SETTINGS, resume_now,
                                 g_memdup2(&recovery, sizeof(gpointer)), mi_recovery_box_free});
}

static void discard_in_thread(GTask *task, gpointer source, gpointer data, GCancellable *stop) {
  mi_recovery_discard(data);
  g_task_return_boolean(task, TRUE);
}

static void on_discarded(GObject *application, GAsyncResult *result, gpointer unused) {
  g_application_release(G_APPLICATION(application));
}

void mi_recovery_discard_later(MiRecovery *recovery) {
  GApplication *application = g_application_get_default();
  g_application_hold(application);
  g_autoptr(GTask) task = g_task_new(application, NULL, on_discarded, NULL);
  g_task_set_task_data(task, recovery, (GDestroyNotify)mi_recovery_free);
  g_task_run_in_thread(task, discard_in_thread);
}
