// Opens files and examples into the document, one request after another, on another thread.
#include "app/document-private.h"
#include "io/file.h"
#include "study/examples.h"
#include "study/simulate/settings.h"
#include "study/study.h"

typedef struct {
  const MiExample *example;
  GStrv paths;
  MiSettings *overrides;
  gboolean as_images; // the study takes none of the paths
  gboolean starts;    // Reconstruct was pressed while it was being opened

  MiSettings *settings; // the document's, and then what they become
  char *study_path;     // of a study among the paths
  MiLesson *lesson;     // where that study is one
  GPtrArray *results;   // the images among them
  MiWatch *watch;
  GError *error;
} Opening;

static void free_opening(gpointer data) {
  Opening *opening = data;
  g_strfreev(opening->paths);
  mi_settings_free(opening->overrides);
  g_clear_pointer(&opening->settings, mi_settings_free);
  g_free(opening->study_path);
  g_clear_pointer(&opening->lesson, mi_lesson_unref);
  g_ptr_array_unref(opening->results);
  g_clear_pointer(&opening->watch, mi_watch_free);
  g_clear_error(&opening->error);
  g_free(opening);
}

// A file without even a size of its own is read on the grid of the study that is open.
static MiImage *read_raw(const Opening *opening, const char *path, GError **error) {
  g_autoptr(MiSettings) settings = mi_settings_copy(opening->overrides);
  mi_settings_fill_from(settings, opening->settings);
  g_autoptr(MiScan) scan = mi_scan_load(settings, NULL, NULL, error);
  return scan ? mi_study_read_image(path, scan->has_grid ? &scan->grid : NULL, NULL, NULL, error)
              : NULL;
}

static GArray *read_frames(const Opening *opening, const char *path, GError **error) {
  if (!mi_image_needs_grid(path))
    return mi_dynamic_read(path, mi_watch_task(opening->watch), error);
  g_autoptr(MiImage) image = read_raw(opening, path, error);
  GArray *single = image ? mi_dynamic_new() : NULL;
  if (single)
    mi_dynamic_add(single, image, (MiTimeSpan){0, 1});
  return single;
}

static gboolean read_as_result(Opening *opening, const char *path, GError **error) {
  g_autoptr(MiInputFiles) inputs = mi_input_files_begin();
  g_autoptr(GArray) frames = read_frames(opening, path, error);
  mi_input_files_end(inputs);
  if (!frames)
    return FALSE;
  g_autofree char *name = g_filename_display_basename(path);
  MiResult *result = mi_result_new(name);
  result->inputs = g_steal_pointer(&inputs);
  mi_result_set_image(result, mi_dynamic_at(frames, 0)->image);
  for (guint i = 0; frames->len > 1 && i < frames->len; i++)
    mi_result_take_frame(mi_dynamic_at(frames, i)->image, mi_dynamic_at(frames, i)->span, result);
  g_ptr_array_add(opening->results, result);
  return TRUE;
}

static gboolean open_all(Opening *opening, GError **error) {
  if (opening->as_images)
    return read_as_result(opening, opening->paths[0], error);
  if (opening->example) {
    MiSettings *made =
        mi_example_make(opening->example, NULL, mi_watch_task(opening->watch), error);
    if (!made)
      return FALSE;
    mi_settings_free(opening->settings);
    opening->settings = made;
  }
  g_autoptr(GPtrArray) images = g_ptr_array_new_with_free_func(g_free);
  if (!mi_study_add_files(opening->settings, (const char *const *)opening->paths, images, error))
    return FALSE;
  for (guint i = 0; i < images->len; i++)
    if (!read_as_result(opening, images->pdata[i], error))
      return FALSE;
  for (guint i = 0; opening->paths[i]; i++) {
    MiHolds holds = 0;
    if (mi_format_recognise(opening->paths[i], &holds, NULL) && (holds & MI_HOLDS_STUDY) &&
        !mi_path_has_suffix(opening->paths[i], ".json"))
      mi_replace_path(&opening->study_path, opening->paths[i]);
  }
  if (opening->study_path && mi_lesson_is_in(opening->study_path) &&
      !(opening->lesson = mi_lesson_read(opening->study_path, error)))
    return FALSE;
  mi_settings_fill_from(opening->overrides, opening->settings);
  return TRUE;
}

static void open_in_thread(GTask *task, gpointer source, gpointer data, GCancellable *stop) {
  Opening *opening = data;
  g_task_return_boolean(task, open_all(opening, &opening->error));
}

static void show_progress(MiWatch *watch, gpointer data) {
  MiDocument *self = data;
  const Opening *opening = g_queue_peek_head(&self->openings);
  mi_replace_text(&self->state.loading.stage,
                  opening->example ? _("Simulating the example") : _("Opening"));
  mi_document_state_changed(self);
}

static gboolean has_other_data(const MiSettings *a, const MiSettings *b) {
  return g_strcmp0(mi_settings_text(a, &mi_setting_data), mi_settings_text(b, &mi_setting_data)) ||
         g_strcmp0(mi_settings_text(a, &mi_setting_phantom),
                   mi_settings_text(b, &mi_setting_phantom));
}

// Whether a value that the user has chosen, and not saved, would go. A file that is opened is meant
// to replace the one before it.
static gboolean loses_edits(MiDocument *self, const Opening *opening) {
  g_autoptr(GPtrArray) keys = mi_settings_keys(self->settings);
  for (guint i = 0; mi_document_is_edited(self) && i < keys->len; i++) {
    const char *now = mi_settings_lookup(self->settings, keys->pdata[i]);
    const char *next = mi_settings_lookup(opening->overrides, keys->pdata[i]);
    if (g_strcmp0(now, mi_settings_lookup(self->saved_settings, keys->pdata[i])) != 0 &&
        g_strcmp0(now, next) != 0 &&
        !(next && g_strv_contains((const char *const *)opening->paths, next)))
      return TRUE;
  }
  return FALSE;
}

static void adopt(MiDocument *self, Opening *opening) {
  MiDocumentState *state = &self->state;
  gboolean keeps_edits = mi_document_is_edited(self) && !loses_edits(self, opening);
  gboolean new_data = has_other_data(self->settings, opening->overrides);
  // Saving must not write other data over the study that was open before.
  if (opening->study_path || opening->example || new_data) {
    mi_replace_path(&state->study_path, opening->study_path);
    mi_document_abandon_load(self);
    mi_document_end_lesson(self);
  }
  if (new_data && !mi_document_is_running(self)) {
    mi_document_forget_run(self);
    mi_document_show_result(self, NULL, -1);
  }
  state->has_content = TRUE;
  mi_replace_text(&state->failure, NULL);
  mi_watch_take_notes(opening->watch, state->run_notes);
  mi_settings_clear(self->settings);
  mi_settings_fill_from(self->settings, opening->overrides);
  // A file that joins a saved study edits it. Files alone are no work: they can be opened again.
  if (opening->study_path || opening->example || (!keeps_edits && !state->study_path))
    mi_document_mark_saved(self, self->settings);
  for (guint i = 0; i < opening->results->len; i++)
    mi_document_add_result(self, opening->results->pdata[i]);
}

static void adopt_after_asking(MiDocument *self, gpointer task) {
  Opening *opening = g_task_get_task_data(task);
  adopt(self, opening);
  mi_document_settings_changed(self, 0);
  if (opening->starts)
    mi_document_reconstruct(self);
}

static void start_opening(MiDocument *self);

static void on_opened(GObject *source, GAsyncResult *result, gpointer unused) {
  MiDocument *self = MI_DOCUMENT(source);
  Opening *opening = g_queue_pop_head(&self->openings);
  mi_watch_stop(opening->watch);
  if (self->closed) {
    g_queue_clear_full(&self->openings, free_opening);
    return;
  }
  if (opening->error) {
    self->start_when_loaded = FALSE;
    mi_document_report(self, opening->error);
  } else if (opening->lesson) {
    mi_document_start_lesson(self, opening->lesson, 0);
  } else if (opening->as_images) {
    mi_document_adopt_result(self, opening->results->pdata[0]);
  } else if (loses_edits(self, opening)) {
    opening->starts = self->start_when_loaded;
    self->start_when_loaded = FALSE;
    mi_document_ask(self, (MiDiscarding){MI_AT_STAKE_SETTINGS, adopt_after_asking,
                                         g_object_ref(result), g_object_unref});
  } else {
    adopt(self, opening);
  }
  if (self->openings.length > 0)
    start_opening(self);
  mi_document_settings_changed(self, 0);
}

static void start_opening(MiDocument *self) {
  Opening *opening = g_queue_peek_head(&self->openings);
  g_autoptr(GCancellable) never = g_cancellable_new();
  opening->settings = mi_settings_copy(self->settings);
  opening->watch = mi_watch_new(never, show_progress, self);
  g_autoptr(GTask) task = g_task_new(self, NULL, on_opened, NULL);
  g_task_set_task_data(task, opening, free_opening);
  g_task_run_in_thread(task, open_in_thread);
}

static Opening *new_opening(const MiExample *example, const char *const *paths,
                            const MiSettings *overrides) {
  Opening *opening = g_new(Opening, 1);
  *opening = (Opening){
      .example = example,
      .paths = paths ? g_strdupv((GStrv)paths) : g_new0(char *, 1),
      .overrides = overrides ? mi_settings_copy(overrides) : mi_settings_new(),
      .results = g_ptr_array_new_with_free_func((GDestroyNotify)mi_result_unref),
  };
  return opening;
}

static void request(MiDocument *self, Opening *opening) {
  g_queue_push_tail(&self->openings, opening);
  if (self->openings.length == 1)
    start_opening(self);
}

void mi_document_open(MiDocument *self, const MiExample *example, const char *const *paths,
                      const MiSettings *overrides) {
  request(self, new_opening(example, paths, overrides));
}

void mi_document_open_image(MiDocument *self, const char *path) {
  Opening *opening = new_opening(NULL, (const char *[]){path, NULL}, NULL);
  opening->as_images = TRUE;
  request(self, opening);
}
