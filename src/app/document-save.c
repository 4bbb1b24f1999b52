// Writes the document's study, image or data on another thread.
#include "app/document-private.h"
#include "io/file.h"
#include "study/simulate/sequence.h"
#include "study/study.h"

typedef struct Saving Saving;

struct Saving {
  gboolean (*write)(const Saving *saving, GError **error);
  char *path;
  MiSettings *settings;
  MiScan *scan;
  MiVolume *volume, *detail;
  GArray *frames;         // instead, for a dynamic result
  MiSettings *provenance; // of a reconstruction, with its facts
  MiFacts *facts;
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
  g_clear_pointer(&saving->volume, mi_volume_unref);
  g_clear_pointer(&saving->detail, mi_volume_unref);
  g_clear_pointer(&saving->frames, g_array_unref);
  g_clear_pointer(&saving->provenance, mi_settings_free);
  g_clear_pointer(&saving->facts, mi_facts_free);
  g_clear_pointer(&saving->sequence, g_array_unref);
  g_clear_pointer(&saving->truth, mi_image_unref);
  g_free(saving);
}

static gboolean write_study(const Saving *saving, GError **error) {
  return mi_study_save(saving->path, saving->settings, error);
}

static gboolean write_volumes(const Saving *saving, GError **error) {
  if (saving->frames) {
    const MiFormat *format = mi_dynamic_format_for(saving->path, error);
    return format && format->write_frames(saving->path, saving->frames, error);
  }
  g_autofree char *box_path = mi_path_with_tag(saving->path, "_box");
  return mi_image_write(saving->path, saving->volume->image, error) &&
         (!saving->detail || (mi_study_check_output(saving->settings, box_path, error) &&
                              mi_image_write(box_path, saving->detail->image, error)));
}

static gboolean write_image(const Saving *saving, GError **error) {
  return write_volumes(saving, error) &&
         (!saving->provenance ||
          mi_study_write_record(saving->path, saving->provenance, saving->facts,
                                saving->volume->unit, saving->frames, error));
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
  if ((saving->sequence || mi_study_check_output(saving->settings, saving->path, &error)) &&
      saving->write(saving, &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
}

static void on_saved(GObject *source, GAsyncResult *task, gpointer unused) {
  MiDocument *self = MI_DOCUMENT(source);
  Saving *saving = g_task_get_task_data(G_TASK(task));
  mi_document_release(self);
  g_clear_pointer(&saving->application, g_application_release);
  g_autoptr(GError) error = NULL;
  if (!g_task_propagate_boolean(G_TASK(task), &error)) {
    mi_document_report(self, error);
    return;
  }
  if (saving->write == write_study)
    mi_replace_text(&self->state.study_path, saving->path);
  g_autofree char *name = g_filename_display_basename(saving->path);
  g_autofree char *sentence = g_strdup_printf(
      saving->detail ? _("Saved “%s”, and the refined box beside it") : _("Saved “%s”"), name);
  mi_document_inform(self, sentence);
  mi_document_dismiss_failure(self);
}

static void start_saving(MiDocument *self, const char *path, Saving what) {
  Saving *saving = g_memdup2(&what, sizeof what);
  saving->path = g_strdup(path);
  saving->settings = mi_settings_copy(self->settings);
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

void mi_document_save_image(MiDocument *self, const char *path) {
  MiVolume *volume = mi_document_get_volume(self), *detail = mi_document_get_detail(self);
  if (!volume || !volume->image) {
    mi_document_inform(self, _("The image is still forming. Stop the run to save it."));
    return;
  }
  const MiResult *result = self->result;
  Saving saving = {
      .write = write_image,
      .volume = mi_volume_ref(volume),
      .detail = detail ? mi_volume_ref(detail) : NULL,
      .frames = result->dynamic ? mi_result_frames(result) : NULL,
  };
  if (result->settings) {
    saving.provenance = mi_settings_copy(result->settings);
    saving.facts = mi_facts_new();
    mi_facts_merge(saving.facts, result->facts);
    if (!result->dynamic && volume != result->volume)
      mi_settings_set_number(saving.provenance, &mi_setting_iterations, self->iteration);
  }
  start_saving(self, path, saving);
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
