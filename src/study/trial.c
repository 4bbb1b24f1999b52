#include "study/trial.h"

#include "study/dynamic.h"

static gboolean keep_iteration(MiRun *run, gboolean iteration_ended, gpointer data,
                               GError **error) {
  MiResult *result = data;
  if (!iteration_ended)
    return TRUE;
  g_autoptr(MiImage) image = mi_run_read_image(run, 0, error);
  if (!image)
    return FALSE;
  mi_result_set_image(result, image);
  if (result->iterative)
    mi_result_keep(result, mi_run_iterations(run), result->volume, NULL);
  return TRUE;
}

static gboolean run_volume(MiResult *result, MiScan *scan, MiCompute *compute, const MiTask *task,
                           GError **error) {
  g_autoptr(MiRun) run = mi_run_new(scan, compute, task, error);
  if (!run || !mi_run_advance(run, mi_settings_integer(scan->settings, &mi_setting_iterations),
                              keep_iteration, result, task, error))
    return FALSE;
  const MiRunHistory *history = mi_run_history(run);
  g_array_append_vals(result->objective, history->objective->data, history->objective->len);
  g_array_append_vals(result->errors, history->errors->data, history->errors->len);
  if (result->iterative)
    result->objective_name = g_strdup(mi_solver_objective_name(mi_run_solver(run)));
  return TRUE;
}

MiResult *mi_trial_run(MiScan *scan, const char *title, MiCompute *compute, const MiTask *task,
                       GError **error) {
  g_autoptr(MiResult) result = mi_result_new_for(scan, title);
  MiDynamicPlan frames = {mi_result_take_frame, result};
  gboolean done = scan->frames ? mi_dynamic_reconstruct(scan, compute, &frames, task, error)
                               : run_volume(result, scan, compute, task, error);
  return done ? g_steal_pointer(&result) : NULL;
}
