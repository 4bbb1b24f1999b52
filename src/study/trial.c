#include "study/trial.h"

#include "study/dynamic.h"
#include "study/simulate/truth.h"

#include <math.h>

static gboolean keep_iteration(MiRun *run, gboolean iteration_ended, gpointer data,
                               GError **error) {
  MiResult *result = data;
  if (!iteration_ended)
    return TRUE;
  g_autoptr(MiImage) image = mi_run_read_image(run, 0, error);
  if (!image)
    return FALSE;
  g_autoptr(MiVolume) volume = mi_volume_new(&image->grid, image->unit, image, NULL, 0);
  mi_result_set_volumes(result, volume, NULL);
  if (result->truth)
    g_array_append_vals(result->errors, &(double){mi_image_error(image, result->truth)}, 1);
  double objective = mi_solver_objective(mi_run_solver(run));
  if (isnan(objective))
    return TRUE;
  if (!result->objective_name)
    result->objective_name = g_strdup(mi_solver_objective_name(mi_run_solver(run)));
  g_array_append_val(result->objective, objective);
  mi_result_keep(result, mi_run_iterations(run), volume, NULL);
  return TRUE;
}

static void keep_frame(MiImage *image, MiTimeSpan span, gpointer result) {
  g_autoptr(MiVolume) volume = mi_volume_new(&image->grid, image->unit, image, NULL, 0);
  mi_result_add_frame(result, volume, span);
}

MiResult *mi_trial_run(MiScan *scan, const char *title, MiCompute *compute, const MiTask *task,
                       GError **error) {
  g_autoptr(MiResult) result = mi_result_new_for(scan, title);
  g_autoptr(MiRun) run = scan->frames ? NULL : mi_run_new(scan, compute, task, error);
  gboolean done =
      scan->frames
          ? mi_dynamic_reconstruct(scan, compute, &(MiDynamicMonitor){NULL, keep_frame, result},
                                   task, error)
          : run && mi_run_advance(run, mi_settings_integer(scan->settings, &mi_setting_iterations),
                                  keep_iteration, result, task, error);
  return done ? g_steal_pointer(&result) : NULL;
}
