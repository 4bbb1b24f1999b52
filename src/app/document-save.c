// Writes the document's study, image or data on another thread.
#include "app/document-private.h"
#include "io/file.h"
#include "study/jobs/result-files.h"
#include "study/simulate/sequence.h"
#include "study/simulate/settings.h"
#include "study/study.h"

#include <string.h>

typedef struct Saving Saving;

struct Saving {
  gboolean (*write)(const Saving *saving, GError **error);
  char *path;
  MiSettings *settings;
  MiScan *scan;
  char *study_path;
  MiResult *copy;   // of what is on show, for the writing thread alone
  MiResult *result; // that it is a copy of
  GArray *sequence; // of MiKeptIteration, to be drawn at `place`
  MiImage *truth;
  MiSlicePlace place;
  GApplication *application; // held, so that closing the window does not cut the writing short
};

static void free_saving(gpointer data) {
  Saving *saving = data;
  g_free(saving->path);
  mi_settings_free(saving->settings);
  g_clear_pointer(&saving->scan, mi_scan_unref);
  g_free(saving->study_path);
  g_clear_pointer(&saving->copy, mi_result_unref);
  g_clear_pointer(&saving->result, mi_result_unref);
  g_clear_pointer(&saving->sequence, g_array_unref);
  g_clear_pointer(&saving->truth, mi_image_unref);
  g_free(saving);
}

static gboolean write_study(const Saving *saving, GError **error) {
  return mi_study_save(saving->path, saving->settings, error);
}

static gboolean write_image(const Saving *saving, GError **error) {
  return mi_result_save(saving->copy, saving->path, error);
}

static gboolean write_data(const Saving *saving, GError **error) {
  return saving->scan->modality->convert(saving->scan, saving->path, NULL, error);
}

static gboolean write_sequence(const Saving *saving, GError **error) {
  return mi_sequence_write(saving->path, saving->sequence, saving->truth, saving->place, NULL,
                           error);
}

static void save_in_thread(GTask *task, gpointer source, gpointer data, GCancellable *stop) {
  const Saving *saving = data;
  GError *error = NULL;
  g_autoptr(MiInputFiles) study = mi_input_files_begin();
  if (saving->study_path)
    mi_input_files_note(saving->study_path);
  mi_input_files_end(study);
  // Another save that is under way guards the study's file too.
  mi_input_files_set_edited(saving->write == write_study ? study : NULL);
  if ((saving->sequence || mi_study_check_output(saving->settings, saving->path, &error)) &&
      saving->write(saving, &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
  mi_input_files_set_edited(NULL);
}

static void take_note_of(MiDocument *self, const Saving *saving) {
  if (saving->write == write_study) {
    mi_replace_path(&self->state.study_path, saving->path);
    mi_document_mark_saved(self, saving->settings);
  }
  // The run may have gone on meanwhile.
  if (saving->result && saving->result->volume == saving->copy->volume &&
      saving->result != mi_document_get_forming_result(self))
    saving->result->unsaved = FALSE;
  g_autofree char *name = g_filename_display_basename(saving->path);
  g_autofree char *sentence = g_strdup_printf(saving->copy && saving->copy->detail
                                                  ? _("Saved “%s”, and the refined box beside it")
                                                  : _("Saved “%s”"),
                                              name);
  mi_document_inform(self, sentence);
  mi_document_dismiss_failure(self);
}

static void on_saved(GObject *source, GAsyncResult *task, gpointer unused) {
  MiDocument *self = MI_DOCUMENT(source);
  Saving *saving = g_task_get_task_data(G_TASK(task));
  mi_document_release(self);
  g_clear_pointer(&saving->application, g_application_release);
  g_autoptr(GError) error = NULL;
  if (g_task_propagate_boolean(G_TASK(task), &error))
    take_note_of(self, saving);
  else
    mi_document_report(self, error);
  g_signal_emit_by_name(self, "saving-ended", error == NULL);
}

static void start_saving(MiDocument *self, const char *path, Saving what) {
  Saving *saving = g_memdup2(&what, sizeof what);
  saving->path = g_strdup(path);
  saving->settings = mi_settings_copy(self->settings);
  saving->study_path = g_strdup(self->state.study_path);
  saving->application = g_application_get_default();
  if (saving->application)
    g_application_hold(saving->application);
  mi_document_hold(self);
  g_autoptr(GTask) task = g_task_new(self, NULL, on_saved, NULL);
  g_task_set_task_data(task, saving, free_saving);
  g_task_run_in_thread(task, save_in_thread);
}

void mi_document_save_study(MiDocument *self, const char *path) {
  start_saving(self, path, (Saving){.write = write_study});
}

static gboolean shows_earlier_iteration(MiDocument *self) {
  return !self->result->dynamic &&
         mi_document_get_volume(self)->image != self->result->volume->image;
}

static MiResult *copy_what_is_shown(MiDocument *self) {
  const MiResult *result = self->result;
  MiResult *copy = mi_result_new(result->title);
  for (guint i = 0; result->dynamic && i < result->kept->len; i++) {
    const MiKeptIteration *frame = &g_array_index(result->kept, MiKeptIteration, i);
    mi_result_add_frame(copy, frame->volume, frame->span);
  }
  if (shows_earlier_iteration(self))
    mi_result_set_volumes(copy, mi_document_get_volume(self), mi_document_get_detail(self));
  else
    mi_result_set_volumes(copy, result->volume, result->detail);
  if (!result->settings)
    return copy;
  copy->settings = mi_settings_copy(result->settings);
  copy->facts = mi_facts_new();
  mi_facts_merge(copy->facts, result->facts);
  if (shows_earlier_iteration(self))
    mi_settings_set_number(copy->settings, &mi_setting_iterations, self->iteration);
  return copy;
}

void mi_document_save_image(MiDocument *self, const char *path) {
  const MiVolume *volume = mi_document_get_volume(self);
  if (!volume || !volume->image) {
    mi_document_inform(self, _("The image is still forming. Stop the run to save it."));
    return;
  }
  start_saving(self, path,
               (Saving){write_image, .copy = copy_what_is_shown(self),
                        .result = mi_result_ref(self->result)});
}

void mi_document_save_sequence(MiDocument *self, const char *folder) {
  g_autoptr(GArray) sequence = self->result ? mi_sequence_of(self->result) : NULL;
  if (!sequence || sequence->len == 0) {
    mi_document_inform(self, _("There is no finished image to draw yet."));
    return;
  }
  start_saving(self, folder,
               (Saving){
                   .write = write_sequence,
                   .sequence = g_steal_pointer(&sequence),
                   .truth = self->result->truth ? mi_image_ref(self->result->truth) : NULL,
                   .place = {MI_Z, self->cursor[MI_Z]},
               });
}

void mi_document_export(MiDocument *self, const char *path) {
  g_return_if_fail(self->scan);
  start_saving(self, path, (Saving){.write = write_data, .scan = mi_scan_ref(self->scan)});
}

char *mi_document_suggest_name(MiDocument *self, const char *ending) {
  const char *path = self->state.study_path;
  if (!path)
    path = mi_settings_text(self->settings, &mi_setting_data);
  if (!path)
    path = mi_study_is_simulated(self->settings) ? _("simulation") : _("untitled");
  g_autofree char *stem = g_filename_display_basename(path);
  stem[1 + strcspn(stem + 1, ".")] = '\0';
  return g_strconcat(stem, ending, NULL);
}
