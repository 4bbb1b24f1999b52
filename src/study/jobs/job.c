#include "study/jobs/job.h"

#include "compute/host.h"
#include "io/file.h"
#include "io/record.h"
#include "study/context.h"
#include "study/dynamic.h"
#include "study/jobs/checkpoint-file.h"
#include "study/jobs/result-files.h"
#include "study/jobs/slabs.h"
#include "study/study.h"

#include <math.h>

static char *checkpoint_path(const MiJob *job) {
  return job->checkpoint ? g_strdup(job->checkpoint)
                         : g_strconcat(job->output, ".checkpoint", NULL);
}

// The usual slip in a job array is to give all parts the same name.
static gboolean check_part_is_alone(const MiJob *job, GError **error) {
  g_autofree char *path = mi_record_path(job->output);
  g_autoptr(GBytes) bytes = mi_file_peek(path, NULL);
  g_autofree char *text =
      bytes ? g_strndup(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes)) : NULL;
  g_autoptr(json_t) record = text ? mi_json_parse(text, path, NULL) : NULL;
  MiPartLabel label;
  if (!g_file_test(job->output, G_FILE_TEST_EXISTS) || !mi_part_label_from_record(&label, record) ||
      label.part.count != job->part.count || label.part.number == job->part.number)
    return TRUE;
  return mi_fail(error, MI_ERROR_SETTING,
                 _("“%s” holds part %d of %d. Give each part an output of its own (-o)."),
                 job->output, label.part.number, label.part.count);
}

// Only a name that the user gave can be that of some other file.
static gboolean check_checkpoint(const MiJob *job, GError **error) {
  if (!job->checkpoint)
    return TRUE;
  if (!mi_study_check_output(job->scan->settings, job->checkpoint, error))
    return FALSE;
  return !g_file_test(job->checkpoint, G_FILE_TEST_EXISTS) ||
         mi_checkpoint_file_recognise(job->checkpoint) ||
         mi_fail(error, MI_ERROR_SETTING,
                 _("“%s” is not a checkpoint, and will not be overwritten."), job->checkpoint);
}

gboolean mi_job_check(MiJob *job, GError **error) {
  if (job->scan->missing)
    return mi_fail(error, MI_ERROR_MISSING, "%s", job->scan->missing);
  return (job->part.count == 0 ||
          (mi_part_plan(&job->part, job->scan, error) && check_part_is_alone(job, error))) &&
         mi_result_check_path(job->scan, job->output, error) && check_checkpoint(job, error);
}

static gboolean resume(const MiJob *job, MiCheckpoints *checkpoints, const char *path,
                       const MiTask *task, GError **error) {
  gboolean is_strict = job->resume == MI_RESUME_STRICTLY;
  gboolean exists = g_file_test(path, G_FILE_TEST_EXISTS);
  if (is_strict && !exists)
    mi_task_note(task, _("There is no checkpoint “%s”, so the run starts from the beginning."),
                 path);
  if (!exists || job->resume == MI_RESUME_NEVER)
    return TRUE;
  g_autoptr(GError) misfit = NULL;
  if (!mi_checkpoints_resume(checkpoints, is_strict, is_strict ? error : &misfit)) {
    if (misfit)
      mi_task_note(task, _("%s The run starts from the beginning."), misfit->message);
    return !is_strict;
  }
  if (!job->hides_checkpoint)
    mi_task_note(task, _("The run goes on from the checkpoint “%s”."), path);
  mi_facts_put(job->facts, "resumed", json_true());
  return TRUE;
}

static json_t *list_numbers(const GArray *numbers) {
  return mi_json_numbers(&g_array_index(numbers, double, 0), numbers->len);
}

static void describe_run(MiFacts *facts, const MiScan *scan, MiRun *run) {
  const MiAlgorithm *algorithm = mi_algorithm_chosen(scan->settings, scan->modality->noise);
  const MiSolver *solver = mi_run_solver(run);
  const MiRunHistory *history = mi_run_history(run);
  mi_facts_add_text(facts, "algorithm", _("Algorithm"), algorithm->choice.name);
  if (!algorithm->analytic) {
    mi_facts_add_number(facts, "iterations", _("Iterations"), mi_run_iterations(run), NULL);
    mi_facts_add_number(facts, "subsets", _("Subsets"), mi_solver_steps_per_iteration(solver),
                        NULL);
    mi_facts_say(facts, mi_solver_objective_name(solver), "%.9g", mi_solver_objective(solver));
    mi_facts_put(facts, scan->modality->noise == MI_NOISE_POISSON ? "log_likelihood" : "residual",
                 list_numbers(history->objective));
  }
  const GArray *errors = history->errors;
  double last_error = errors->len > 0 ? g_array_index(errors, double, errors->len - 1) : NAN;
  if (isfinite(last_error)) {
    mi_facts_add_number(facts, "error", _("Error against the truth"), last_error, "%");
    mi_facts_put(facts, "errors", list_numbers(errors));
  }
}

static void describe_context(MiFacts *facts, const MiCompute *compute) {
  gboolean streams = mi_compute_is_streaming(compute);
  json_t *names = json_array();
  g_autoptr(GString) text = g_string_new("");
  for (guint i = 0; i < MAX(mi_compute_n_members(compute), 1); i++) {
    const char *name = mi_compute_device(streams ? mi_compute_member(compute, i) : compute)->name;
    json_array_append_new(names, mi_json_string(name));
    g_string_append_printf(text, i > 0 ? ", %s" : "%s", name);
  }
  mi_facts_put(facts, "devices", names);
  mi_facts_put(facts, "streamed", json_boolean(streams));
  if (streams)
    mi_facts_say(facts, _("Streamed through"), "%s", text->str);
}

static gboolean cut_to_part(const MiJob *job, MiResult *result, GError **error) {
  MiGrid slab = mi_grid_slab(&job->scan->grid, job->part.first, job->part.length);
  g_autoptr(MiImage) image = mi_image_cut_slab(result->volume->image, &slab, error);
  if (image)
    mi_result_set_image(result, image);
  return image != NULL;
}

static gboolean reconstruct_volume(const MiJob *job, MiResult *result, MiCheckpoints *checkpoints,
                                   MiCompute *compute, const MiTask *task, GError **error) {
  gboolean is_slab = job->part.count > 1;
  g_autoptr(MiScan) scan = is_slab ? mi_slab_scan(&job->part, mi_ct_scan_from(job->scan), error)
                                   : mi_scan_ref(job->scan);
  g_autoptr(MiRun) run = scan ? mi_run_new(scan, compute, task, error) : NULL;
  if (!run || (job->prepared && !job->prepared(run, job->user_data, error)))
    return FALSE;
  if (!mi_checkpoints_advance(checkpoints, run,
                              mi_settings_integer(scan->settings, &mi_setting_iterations),
                              job->monitor, job->user_data, task, error) ||
      !mi_run_read_volumes(run, &result->volume, &result->detail, error)) {
    mi_checkpoints_stopped(checkpoints, run, task);
    return FALSE;
  }
  describe_context(job->facts, mi_run_compute(run));
  describe_run(job->facts, scan, run);
  return !is_slab || cut_to_part(job, result, error);
}

static gboolean reconstruct_frames(const MiJob *job, MiResult *result, MiCheckpoints *checkpoints,
                                   MiCompute *compute, const MiTask *task, GError **error) {
  g_autoptr(MiCompute) context = mi_scan_context(job->scan, compute, task, error);
  if (!context)
    return FALSE;
  describe_context(job->facts, context);
  MiDynamicPlan plan = {mi_result_take_frame, result, checkpoints, job->part.first,
                        job->part.length};
  return mi_dynamic_reconstruct(job->scan, context, &plan, task, error);
}

static gboolean label_part(const MiJob *job, const MiResult *result, MiCheckpoints *checkpoints,
                           GError **error) {
  const MiPart *part = &job->part;
  g_autoptr(GArray) images = mi_result_frames(result);
  g_autofree char *digest = mi_part_digest(images);
  MiPartLabel label = {*part, job->scan->grid, mi_checkpoints_identity(checkpoints, error), digest};
  if (!label.identity)
    return FALSE;
  mi_facts_say(job->facts, _("Part"),
               part->of_frames ? _("%d of %d: frames %d to %d of %d")
                               : _("%d of %d: slices %d to %d of %d"),
               part->number, part->count, part->first + 1, part->first + part->length, part->total);
  mi_facts_put(job->facts, "part", mi_part_label_to_json(&label));
  return TRUE;
}

static MiResult *reconstruct(const MiJob *job, MiCheckpoints *checkpoints, MiCompute *compute,
                             const MiTask *task, GError **error) {
  g_autofree char *title = g_filename_display_basename(job->output);
  g_autoptr(MiResult) result = mi_result_new_for(job->scan, title);
  if (!(job->scan->frames ? reconstruct_frames : reconstruct_volume)(job, result, checkpoints,
                                                                     compute, task, error) ||
      (job->part.count > 0 && !label_part(job, result, checkpoints, error)))
    return NULL;
  mi_result_describe(result, job->facts);
  if (result->detail) {
    g_autofree char *box = mi_result_box_path(job->output);
    mi_facts_add_text(job->facts, "box_output", _("Refined box"), box);
  }
  double seconds = (double)(g_get_monotonic_time() - job->began) / G_USEC_PER_SEC;
  mi_facts_add_number(job->facts, "seconds", _("Time"), round(seconds * 100) / 100, "s");
  mi_facts_merge(result->facts, job->facts);
  return g_steal_pointer(&result);
}

gboolean mi_job_run(const MiJob *job, MiCompute *compute, const MiTask *task, MiResult **unsaved,
                    GError **error) {
  MiScan *scan = job->scan;
  g_autofree char *path = checkpoint_path(job);
  g_autofree char *part =
      job->part.count > 0 ? g_strdup_printf("%d/%d", job->part.number, job->part.count) : NULL;
  g_autoptr(MiCheckpoints) checkpoints = mi_checkpoints_new(path, scan, job->chosen, part);
  mi_checkpoints_write_on_stop(checkpoints);
  if ((part && !mi_checkpoints_identity(checkpoints, error)) ||
      !resume(job, checkpoints, path, task, error))
    return FALSE;
  // Stop within a part of an analytic inverse would spoil the sum of the parts before it.
  if (task && !mi_algorithm_chosen(scan->settings, scan->modality->noise)->analytic)
    mi_compute_set_cancellable(compute, task->cancellable);
  g_autoptr(MiResult) result = reconstruct(job, checkpoints, compute, task, error);
  mi_compute_set_cancellable(compute, NULL);
  if (result && mi_result_save(result, job->output, error)) {
    mi_checkpoints_remove(checkpoints);
    return TRUE;
  }
  if (mi_checkpoints_have_file(checkpoints) && !job->hides_checkpoint)
    mi_task_note(task, _("The work so far is in “%s”. The same job goes on from there."), path);
  if (unsaved)
    *unsaved = g_steal_pointer(&result);
  return FALSE;
}
