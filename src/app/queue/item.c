#include "app/queue/item.h"

#include "app/document-work.h"
#include "io/record.h"
#include "io/study-file.h"
#include "study/context.h"
#include "study/jobs/job.h"
#include "study/study.h"

#include <string.h>

// Beside the study or its data. An example's data lie where nobody would look for a result.
static char *usual_folder(const char *path) {
  if (path && !g_str_has_prefix(path, g_get_user_data_dir()))
    return g_path_get_dirname(path);
  return g_strdup(g_get_home_dir());
}

static char *stem_of(const char *path) {
  char *stem = path ? g_path_get_basename(path) : g_strdup("simulation");
  char *dot = strrchr(stem + 1, '.');
  if (dot)
    *dot = '\0';
  return stem;
}

MiQueueItem *mi_queue_item_new(const char *title, const MiSettings *settings,
                               const char *study_path) {
  const char *path = study_path ? study_path : mi_settings_text(settings, &mi_setting_data);
  MiQueueItem *item = g_new(MiQueueItem, 1);
  *item = (MiQueueItem){
      .title = g_utf8_make_valid(title, -1),
      .stem = stem_of(path),
      .folder = usual_folder(path),
      .settings = settings ? mi_settings_copy(settings) : NULL,
      .notes = g_ptr_array_new_with_free_func(g_free),
  };
  return item;
}

MiQueueItem *mi_queue_item_read(const char *path) {
  g_autoptr(GError) error = NULL;
  const MiFormat *format = mi_format_recognise(path, NULL, &error);
  if (format && format != &mi_format_study)
    g_set_error(&error, MI_ERROR, MI_ERROR_FORMAT,
                _("“%s” is not a study. Open it, and add the current study instead."), path);
  g_autoptr(MiSettings) settings = error ? NULL : mi_study_file_read(path, &error);
  g_autofree char *title = g_filename_display_basename(path);
  MiQueueItem *item = mi_queue_item_new(title, settings, path);
  if (error) {
    item->state = MI_QUEUE_FAILED;
    item->failure = g_utf8_make_valid(error->message, -1);
  }
  return item;
}

void mi_queue_item_free(MiQueueItem *item) {
  char *texts[] = {item->title,  item->stem,    item->folder,
                   item->output, item->failure, item->activity.stage};
  for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
    g_free(texts[i]);
  g_clear_pointer(&item->settings, mi_settings_free);
  g_ptr_array_unref(item->notes);
  g_clear_pointer(&item->result, mi_result_unref);
  g_clear_pointer(&item->recovery, mi_recovery_discard_later);
  g_free(item);
}

MiQueueAttempt *mi_queue_attempt_new(MiQueueItem *item, const char *folder, MiWatch *watch) {
  MiQueueAttempt *attempt = g_new(MiQueueAttempt, 1);
  *attempt = (MiQueueAttempt){mi_settings_copy(item->settings), g_strdup(item->stem),
                              g_strdup(folder ? folder : item->folder), watch,
                              g_steal_pointer(&item->recovery)};
  return attempt;
}

static char *find_free_name(const char *folder, const char *stem) {
  for (guint number = 1;; number++) {
    g_autofree char *name = number == 1 ? g_strconcat(stem, "-image.nii", NULL)
                                        : g_strdup_printf("%s-image-%u.nii", stem, number);
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autofree char *record = mi_record_path(path);
    if (!g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(record, G_FILE_TEST_EXISTS))
      return g_steal_pointer(&path);
  }
}

static gboolean reconstruct(MiQueueAttempt *attempt, const MiTask *task, GError **error) {
  gint64 began = g_get_monotonic_time();
  g_autoptr(MiScan) scan = mi_scan_load(attempt->settings, NULL, task, error);
  if (!scan)
    return FALSE;
  if (!attempt->recovery)
    attempt->recovery = mi_recovery_new(NULL);
  attempt->output = find_free_name(attempt->folder, attempt->stem);
  g_autoptr(MiFacts) facts = mi_facts_new();
  MiJob job = {
      .scan = scan,
      .chosen = attempt->settings,
      .output = attempt->output,
      .checkpoint = attempt->recovery ? attempt->recovery->path : NULL,
      .hides_checkpoint = TRUE,
      .facts = facts,
      .began = began,
  };
  if (!mi_job_check(&job, error))
    return FALSE;
  mi_scan_give_advice(scan, task);
  // A context of its own leaves the window's worker free for the user.
  g_autoptr(MiCompute) compute = mi_study_open_context(attempt->settings, error);
  if (compute)
    mi_facts_add_text(facts, "device", _("Device"), mi_compute_device(compute)->name);
  return compute && mi_job_run(&job, compute, task, &attempt->unsaved, error);
}

void mi_queue_attempt_run(MiQueueAttempt *attempt) {
  reconstruct(attempt, mi_watch_task(attempt->watch), &attempt->error);
}

static void hand_over(MiQueueAttempt *attempt, MiQueueItem *item) {
  mi_watch_take_notes(attempt->watch, item->notes);
  if (!attempt->error) {
    item->state = MI_QUEUE_FINISHED;
    item->output = g_steal_pointer(&attempt->output);
    return;
  }
  item->recovery = g_steal_pointer(&attempt->recovery);
  if (mi_error_is_cancelled(attempt->error)) {
    item->state = MI_QUEUE_WAITING;
    return;
  }
  item->failure = g_utf8_make_valid(attempt->error->message, -1);
  item->result = g_steal_pointer(&attempt->unsaved);
  item->state = item->result ? MI_QUEUE_UNSAVED : MI_QUEUE_FAILED;
  if (item->result)
    item->result->unsaved = TRUE;
}

void mi_queue_attempt_end(MiQueueAttempt *attempt, MiQueueItem *item) {
  mi_watch_stop(attempt->watch);
  if (item)
    hand_over(attempt, item);
  mi_settings_free(attempt->settings);
  g_free(attempt->stem);
  g_free(attempt->folder);
  mi_watch_free(attempt->watch);
  g_clear_pointer(&attempt->recovery, mi_recovery_discard_later);
  g_free(attempt->output);
  g_clear_pointer(&attempt->unsaved, mi_result_unref);
  g_clear_error(&attempt->error);
  g_free(attempt);
}
