#include "study/jobs/checkpoints.h"

#include "study/jobs/checkpoint-file.h"
#include "study/jobs/identity.h"

#include <glib/gstdio.h>
#include <math.h>

// Unless the user sets the interval, a run works so many times as long as it has just written.
#define USUAL_SECONDS 60
#define WORK_PER_WRITING 20

const MiSetting mi_setting_checkpoint_every = {
    .key = "checkpoint-every",
    .label = N_("Checkpoint every"),
    .unit = "s",
    .help =
        N_("How often a run saves its state, so that it can go on after an interruption: "
           "seconds, or “never”. Unless given, each minute, or less often where saving is slow"),
    .kind = MI_SETTING_NUMBER,
    .high = 1e7,
    .keyword = "never",
    .section = MI_SECTION_COMPUTE,
    .advanced = TRUE,
};

struct MiCheckpoints {
  char *path;
  MiScan *scan;
  MiCheckpointLabel label;
  GArray *frames;            // of MiFrameImage: the finished ones
  MiCheckpointFile *resumed; // until all of it has been taken up
  gboolean has_file, is_strict, writes_on_stop, has_news;
  gint64 last_written, writing_time; // µs
};

MiCheckpoints *mi_checkpoints_new(const char *path, MiScan *scan, const MiSettings *chosen,
                                  const char *part) {
  MiCheckpoints *self = g_new(MiCheckpoints, 1);
  *self = (MiCheckpoints){
      .path = g_strdup(path),
      .scan = mi_scan_ref(scan),
      .label = {.settings = mi_settings_copy(chosen), .part = g_strdup(part ? part : "")},
      .frames = mi_dynamic_new(),
      .last_written = g_get_monotonic_time(),
  };
  return self;
}

void mi_checkpoints_free(MiCheckpoints *self) {
  g_free(self->path);
  mi_scan_unref(self->scan);
  mi_checkpoint_label_clear(&self->label);
  g_array_unref(self->frames);
  g_clear_pointer(&self->resumed, mi_checkpoint_file_free);
  g_free(self);
}

void mi_checkpoints_write_on_stop(MiCheckpoints *self) {
  self->writes_on_stop = TRUE;
}

json_t *mi_checkpoints_identity(MiCheckpoints *self, GError **error) {
  if (!self->label.identity)
    self->label.identity = mi_identity_of(self->scan, error);
  return self->label.identity;
}

// One volume can go on to more iterations than were first asked for, but finished frames cannot.
static char *find_misfit(const MiCheckpoints *self, const MiCheckpointFile *file) {
  char *difference = mi_identity_compare(file->label.identity, self->label.identity,
                                         self->scan->frames ? NULL : &mi_setting_iterations);
  if (difference)
    return difference;
  if (!g_str_equal(file->label.part, self->label.part))
    return *file->label.part ? g_strdup_printf(_("It belongs to --part %s."), file->label.part)
                             : g_strdup(_("It belongs to the undivided study."));
  if (file->iterations > (guint)mi_settings_integer(self->scan->settings, &mi_setting_iterations))
    return g_strdup_printf(_("It has reached iteration %u, beyond --iterations."),
                           file->iterations);
  return NULL;
}

gboolean mi_checkpoints_resume(MiCheckpoints *self, gboolean strictly, GError **error) {
  g_autoptr(MiCheckpointFile) file = mi_checkpoint_file_read(self->path, error);
  if (!file || !mi_checkpoints_identity(self, error))
    return FALSE;
  g_autofree char *misfit = find_misfit(self, file);
  if (misfit)
    return mi_fail(error, MI_ERROR_MISMATCH, _("The checkpoint “%s” is of another run. %s"),
                   self->path, misfit);
  self->resumed = g_steal_pointer(&file);
  self->is_strict = strictly;
  self->has_file = TRUE;
  return TRUE;
}

gboolean mi_checkpoints_have_file(const MiCheckpoints *self) {
  return self->has_file;
}

gboolean mi_checkpoints_are_pending(const MiCheckpoints *self) {
  return self->resumed != NULL;
}

void mi_checkpoints_remove(MiCheckpoints *self) {
  // A result of the same name may have taken its place.
  if (self->has_file && mi_checkpoint_file_recognise(self->path))
    g_unlink(self->path);
  self->has_file = FALSE;
}

static gboolean are_wanted(const MiCheckpoints *self) {
  return !mi_settings_is_keyword(self->scan->settings, &mi_setting_checkpoint_every);
}

static gboolean is_due(const MiCheckpoints *self) {
  double interval =
      G_USEC_PER_SEC * mi_settings_number(self->scan->settings, &mi_setting_checkpoint_every);
  if (isnan(interval))
    interval =
        (double)MAX((gint64)USUAL_SECONDS * G_USEC_PER_SEC, WORK_PER_WRITING * self->writing_time);
  return are_wanted(self) && (double)(g_get_monotonic_time() - self->last_written) >= interval;
}

// Fails only where the device has.
static gboolean write_now(MiCheckpoints *self, MiRun *run, const MiTask *task, GError **error) {
  g_autoptr(GError) failure = NULL;
  gboolean is_known = mi_checkpoints_identity(self, &failure) != NULL;
  gint64 began = g_get_monotonic_time();
  if (is_known && mi_checkpoint_file_write(self->path, &self->label, self->frames, run, &failure)) {
    self->has_file = TRUE;
    self->has_news = FALSE;
  } else if (g_error_matches(failure, MI_ERROR, MI_ERROR_DEVICE)) {
    g_propagate_error(error, g_steal_pointer(&failure));
    return FALSE;
  } else {
    mi_task_note(task, _("No checkpoint was written. %s"), failure->message);
  }
  self->last_written = g_get_monotonic_time();
  self->writing_time = self->last_written - began;
  return TRUE;
}

void mi_checkpoints_stopped(MiCheckpoints *self, MiRun *run, const MiTask *task) {
  if (self && self->writes_on_stop && self->has_news && are_wanted(self) &&
      mi_task_is_cancelled(task))
    write_now(self, run && mi_solver_steps(mi_run_solver(run)) > 0 ? run : NULL, task, NULL);
}

typedef struct {
  MiCheckpoints *checkpoints;
  MiRunMonitor monitor;
  gpointer user_data;
  const MiTask *task;
} Advance;

// The monitor comes first, so that what it writes is not missing after a resumption.
static gboolean after_step(MiRun *run, gboolean iteration_ended, gpointer data, GError **error) {
  const Advance *advance = data;
  MiCheckpoints *self = advance->checkpoints;
  self->has_news = TRUE;
  return (!advance->monitor || advance->monitor(run, iteration_ended, advance->user_data, error)) &&
         (!is_due(self) || write_now(self, run, advance->task, error));
}

static gboolean restore(const MiCheckpoints *self, MiRun *run, const MiTask *task, GError **error) {
  g_autoptr(GError) failure = NULL;
  if (mi_checkpoint_file_restore(self->resumed, run, &failure))
    return TRUE;
  if (self->is_strict || !g_error_matches(failure, MI_ERROR, MI_ERROR_MISMATCH)) {
    g_propagate_error(error, g_steal_pointer(&failure));
    return FALSE;
  }
  mi_task_note(task, _("%s The image under way starts from the beginning."), failure->message);
  return TRUE;
}

gboolean mi_checkpoints_advance(MiCheckpoints *self, MiRun *run, guint iterations,
                                MiRunMonitor monitor, gpointer user_data, const MiTask *task,
                                GError **error) {
  if (!self)
    return mi_run_advance(run, iterations, monitor, user_data, task, error);
  if (self->resumed && !restore(self, run, task, error))
    return FALSE;
  g_clear_pointer(&self->resumed, mi_checkpoint_file_free);
  if (iterations != (guint)mi_settings_integer(self->scan->settings, &mi_setting_iterations))
    mi_settings_set_number(self->label.settings, &mi_setting_iterations, iterations);
  return mi_run_advance(run, iterations, after_step, &(Advance){self, monitor, user_data, task},
                        task, error);
}

gboolean mi_checkpoints_have_frame(const MiCheckpoints *self) {
  return self && self->resumed && self->frames->len < self->resumed->n_frames;
}

MiImage *mi_checkpoints_read_frame(const MiCheckpoints *self, GError **error) {
  return mi_checkpoint_file_frame(self->resumed, self->frames->len, self->scan, error);
}

void mi_checkpoints_add_frame(MiCheckpoints *self, MiImage *image) {
  if (self)
    mi_dynamic_add(self->frames, image, (MiTimeSpan){0});
}
