// The lesson under way: its step's settings, and the run that the step compares with.
#include "app/document-private.h"
#include "study/trial.h"

typedef struct {
  MiSettings *settings;
  char *title;
} Comparison;

static void free_comparison(gpointer data) {
  Comparison *comparison = data;
  mi_settings_free(comparison->settings);
  g_free(comparison->title);
  g_free(comparison);
}

const MiLessonStep *mi_document_get_step(MiDocument *self) {
  return self->state.lesson ? mi_lesson_step(self->state.lesson, self->state.step) : NULL;
}

// What the student has changed applies to both runs, so that they differ only as the step says.
static MiSettings *reference_settings(MiDocument *self, const MiLessonStep *step) {
  MiSettings *settings = mi_settings_copy(self->settings);
  const MiSettings *sides[] = {step->settings, step->reference};
  for (gsize side = 0; side < G_N_ELEMENTS(sides); side++) {
    g_autoptr(GPtrArray) keys = mi_settings_keys(sides[side]);
    for (guint i = 0; i < keys->len; i++) {
      const char *key = keys->pdata[i], *text = mi_settings_lookup(step->reference, key);
      if (g_strcmp0(text, mi_settings_lookup(step->settings, key)) != 0)
        mi_settings_set(settings, key, text);
    }
  }
  return settings;
}

static void run_reference(GTask *task, MiCompute *compute) {
  const Comparison *comparison = g_task_get_task_data(task);
  MiTask progress = {g_task_get_cancellable(task)};
  GError *error = NULL;
  g_autoptr(MiScan) scan = mi_scan_load(comparison->settings, NULL, &progress, &error);
  MiResult *result =
      scan ? mi_trial_run(scan, comparison->title, compute, &progress, &error) : NULL;
  if (result)
    g_task_return_pointer(task, result, (GDestroyNotify)mi_result_unref);
  else
    g_task_return_error(task, error);
}

static void on_reference_done(GObject *source, GAsyncResult *task, gpointer unused) {
  MiDocument *self = MI_DOCUMENT(source);
  g_autoptr(GError) error = NULL;
  MiResult *result = g_task_propagate_pointer(G_TASK(task), &error);
  g_clear_object(&self->reference_stop);
  mi_document_release(self);
  if (result) {
    g_autoptr(MiResult) old = self->state.reference ? mi_result_ref(self->state.reference) : NULL;
    g_ptr_array_remove(self->results, old);
    g_ptr_array_insert(self->results, 0, self->state.reference = result);
    if (old && self->result == old)
      mi_document_show_result(self, result, -1);
    g_signal_emit_by_name(self, "results-changed");
  } else if (!self->state.load_failure) {
    mi_document_report(self, error);
  }
  mi_document_follow_reference(self);
}

void mi_document_follow_reference(MiDocument *self) {
  const MiLessonStep *step = mi_document_get_step(self);
  if (!step || !step->reference || self->reference_stop || !mi_document_scan_is_ready(self))
    return;
  g_autoptr(MiSettings) settings = reference_settings(self, step);
  if (self->reference_settings && mi_settings_equal(settings, self->reference_settings))
    return;
  g_clear_pointer(&self->reference_settings, mi_settings_free);
  self->reference_settings = mi_settings_copy(settings);
  self->reference_stop = g_cancellable_new();
  Comparison comparison = {g_steal_pointer(&settings), g_strdup(step->reference_title)};
  g_autoptr(GTask) task = g_task_new(self, self->reference_stop, on_reference_done, NULL);
  g_task_set_task_data(task, g_memdup2(&comparison, sizeof comparison), free_comparison);
  mi_document_hold(self);
  mi_worker_submit(mi_document_get_worker(self), MI_WORK_LONG, task, run_reference);
}

static void forget_reference(MiDocument *self) {
  g_cancellable_cancel(self->reference_stop);
  g_clear_pointer(&self->reference_settings, mi_settings_free);
}

void mi_document_go_to_step(MiDocument *self, guint index) {
  g_return_if_fail(self->state.lesson && index < self->state.lesson->steps->len);
  forget_reference(self);
  mi_document_clear_results(self);
  self->state.step = index;
  self->state.has_content = TRUE;
  self->live_is_off = FALSE;
  mi_replace_text(&self->state.study_path, NULL);
  mi_replace_text(&self->state.failure, NULL);
  g_autofree char *device = g_strdup(mi_settings_lookup(self->settings, mi_setting_device.key));
  mi_settings_clear(self->settings);
  mi_settings_set(self->settings, mi_setting_device.key, device);
  mi_settings_fill_from(self->settings, mi_document_get_step(self)->settings);
  mi_document_abandon_load(self);
  mi_document_settings_changed(self, 0);
  g_signal_emit_by_name(self, "lesson-changed");
}

typedef struct {
  MiLesson *lesson;
  guint step;
} Beginning;

static void free_beginning(gpointer beginning) {
  mi_lesson_unref(((Beginning *)beginning)->lesson);
  g_free(beginning);
}

static void begin_lesson(MiDocument *self, gpointer data) {
  const Beginning *beginning = data;
  g_autoptr(MiLesson) old = self->state.lesson;
  self->state.lesson = mi_lesson_ref(beginning->lesson);
  mi_document_go_to_step(self, beginning->step);
}

void mi_document_start_lesson(MiDocument *self, MiLesson *lesson, guint step) {
  Beginning beginning = {mi_lesson_ref(lesson), MIN(step, lesson->steps->len - 1)};
  mi_document_ask(self, (MiDiscarding){MI_AT_STAKE_SETTINGS | MI_AT_STAKE_RESULTS, begin_lesson,
                                       g_memdup2(&beginning, sizeof beginning), free_beginning});
}

void mi_document_end_lesson(MiDocument *self) {
  g_autoptr(MiLesson) old = g_steal_pointer(&self->state.lesson);
  forget_reference(self);
  self->state.reference = NULL;
  if (old && !self->closed)
    g_signal_emit_by_name(self, "lesson-changed");
}
