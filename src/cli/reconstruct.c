// A reconstruction from flags or from a saved study.
#include "cli/command.h"
#include "io/file.h"
#include "io/study-file.h"
#include "study/dynamic.h"
#include "study/simulate/truth.h"

#include <math.h>

static const MiSetting save_every = {
    .key = "save-every",
    .label = N_("Save every"),
    .help = N_("Also writes every n-th iteration, as OUT with _it<n> before the extension"),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = 1e6,
};

static const MiSetting save_sensitivity = {
    .key = "save-sensitivity",
    .label = N_("Save the sensitivity"),
    .help = N_("Also writes the PET sensitivity image, and with subsets one more for each, with "
               "_subset<j> before the extension"),
    .kind = MI_SETTING_TEXT,
};

static const MiSetting save_study = {
    .key = "save-study",
    .label = N_("Save the study"),
    .help = N_("Also writes the settings as a .michelo file, which the window opens"),
    .kind = MI_SETTING_TEXT,
};

static const MiSetting *const options[] = {&save_every, &save_sensitivity, &save_study, NULL};

static gboolean write_also(const MiInvocation *invocation, const char *path, const char *tag,
                           const MiImage *image, GError **error) {
  g_autofree char *tagged = mi_path_with_tag(path, tag);
  return image && mi_invocation_check_output(invocation, tagged, error) &&
         mi_image_write(tagged, image, error);
}

typedef struct {
  const MiInvocation *invocation;
  json_t *objective;
  const MiImage *truth; // or NULL
  json_t *errors;
} Record;

static gboolean record_error(const Record *record, const MiRun *run, GError **error) {
  g_autoptr(MiImage) image = mi_run_read_image(run, 0, error);
  if (image)
    json_array_append_new(record->errors, mi_json_number(mi_image_error(image, record->truth)));
  return image != NULL;
}

static gboolean record_iteration(MiRun *run, gboolean iteration_ended, gpointer data,
                                 GError **error) {
  const Record *record = data;
  if (!iteration_ended)
    return TRUE;
  if (record->truth && !record_error(record, run, error))
    return FALSE;
  double objective = mi_solver_objective(mi_run_solver(run));
  if (!isnan(objective))
    json_array_append_new(record->objective, mi_json_number(objective));
  guint interval = mi_settings_integer(record->invocation->options, &save_every);
  if (interval == 0 || mi_run_iterations(run) % interval != 0)
    return TRUE;
  g_autofree char *tag = g_strdup_printf("_it%u", mi_run_iterations(run));
  g_autoptr(MiImage) image = mi_run_read_image(run, 0, error);
  return write_also(record->invocation, record->invocation->output, tag, image, error);
}

static gboolean write_sensitivities(const MiInvocation *invocation, const MiRun *run,
                                    GError **error) {
  const char *path = mi_settings_text(invocation->options, &save_sensitivity);
  guint n_subsets = mi_solver_steps_per_iteration(mi_run_solver(run));
  for (int subset = -1; path && subset < (n_subsets > 1 ? (int)n_subsets : 0); subset++) {
    g_autofree char *tag = subset < 0 ? g_strdup("") : g_strdup_printf("_subset%d", subset);
    g_autoptr(MiImage) image = mi_run_read_sensitivity(run, subset, error);
    if (!write_also(invocation, path, tag, image, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean write_result(MiInvocation *invocation, const MiRun *run, GError **error) {
  g_autoptr(MiImage) image = mi_run_read_image(run, 0, error);
  if (!image || !mi_invocation_write_image(invocation, image, error))
    return FALSE;
  if (mi_run_n_grids(run) == 1)
    return TRUE;
  g_autofree char *path = mi_path_with_tag(invocation->output, "_box");
  mi_facts_add_text(invocation->summary, "box_output", _("Refined box"), path);
  g_autoptr(MiImage) detail = mi_run_read_image(run, 1, error);
  return write_also(invocation, path, "", detail, error);
}

static void summarise_method(MiFacts *summary, const MiScan *scan, const MiRun *run,
                             json_t *objective) {
  const MiAlgorithm *algorithm = mi_algorithm_chosen(scan->settings, scan->modality->noise);
  mi_facts_add_text(summary, "algorithm", _("Algorithm"), algorithm->choice.name);
  if (algorithm->analytic)
    return;
  const MiSolver *solver = mi_run_solver(run);
  mi_facts_add_number(summary, "iterations", _("Iterations"), mi_run_iterations(run), NULL);
  mi_facts_add_number(summary, "subsets", _("Subsets"), mi_solver_steps_per_iteration(solver),
                      NULL);
  mi_facts_say(summary, mi_solver_objective_name(solver), "%.9g", mi_solver_objective(solver));
  mi_facts_put(summary, scan->modality->noise == MI_NOISE_POISSON ? "log_likelihood" : "residual",
               json_incref(objective));
}

static gboolean reconstruct_volume(MiInvocation *invocation, MiScan *scan, MiCompute *compute,
                                   GError **error) {
  g_autoptr(MiRun) run = mi_run_new(scan, compute, invocation->task, error);
  g_autoptr(json_t) objective = json_array(), errors = json_array();
  if (!run || !write_sensitivities(invocation, run, error) ||
      !mi_run_advance(run, mi_settings_integer(scan->settings, &mi_setting_iterations),
                      record_iteration, &(Record){invocation, objective, scan->truth, errors},
                      invocation->task, error))
    return FALSE;
  summarise_method(invocation->summary, scan, run, objective);
  const json_t *last_error = json_array_get(errors, json_array_size(errors) - 1);
  if (json_is_number(last_error)) {
    mi_facts_add_number(invocation->summary, "error", _("Error against the truth"),
                        json_number_value(last_error), "%");
    mi_facts_put(invocation->summary, "errors", json_incref(errors));
  }
  return write_result(invocation, run, error);
}

static void collect_frame(MiImage *image, MiTimeSpan span, gpointer frames) {
  mi_dynamic_add(frames, image, span);
}

static gboolean reconstruct_frames(MiInvocation *invocation, MiScan *scan, MiCompute *compute,
                                   GArray *frames, GError **error) {
  if (mi_settings_text(invocation->options, &save_every) ||
      mi_settings_text(invocation->options, &save_sensitivity))
    return mi_fail(
        error, MI_ERROR_SETTING,
        _("--save-every and --save-sensitivity are for one volume, not for time frames."));
  const MiFormat *format = mi_dynamic_format_for(invocation->output, error);
  MiDynamicMonitor monitor = {.after_frame = collect_frame, .user_data = frames};
  if (!format || !mi_dynamic_reconstruct(scan, compute, &monitor, invocation->task, error))
    return FALSE;
  mi_facts_add_grid(invocation->summary, &scan->grid);
  mi_facts_add_text(invocation->summary, "unit", _("Unit"), scan->unit);
  return format->write_frames(invocation->output, frames, error);
}

static gboolean reconstruct(MiInvocation *invocation, GError **error) {
  gint64 start = g_get_monotonic_time();
  g_autoptr(MiScan) scan =
      mi_image_format_for(invocation->output, error) ? mi_invocation_load(invocation, error) : NULL;
  const char *study_path = mi_settings_text(invocation->options, &save_study);
  if (!scan || (study_path && !mi_study_save(study_path, invocation->study, error)))
    return FALSE;
  if (scan->missing)
    return mi_fail(error, MI_ERROR_MISSING, "%s", scan->missing);
  mi_scan_give_advice(scan, invocation->task);
  mi_facts_merge(invocation->summary, scan->facts);

  g_autoptr(MiCompute) compute = mi_invocation_compute(invocation, error);
  g_autoptr(GArray) frames = scan->frames ? mi_dynamic_new() : NULL;
  if (!compute || !(frames ? reconstruct_frames(invocation, scan, compute, frames, error)
                           : reconstruct_volume(invocation, scan, compute, error)))
    return FALSE;
  double seconds = (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
  mi_facts_add_number(invocation->summary, "seconds", _("Time"), round(seconds * 100) / 100, "s");
  return mi_study_write_record(invocation->output, scan->settings, invocation->summary, scan->unit,
                               frames, error);
}

const MiCommand mi_command_reconstruct = {
    .name = "reconstruct",
    .synopsis = "--data FILE [FLAG...] -o OUT",
    .summary = N_("Reconstructs an image"),
    .takes_study = TRUE,
    .output = MI_OUTPUT_REQUIRED,
    .options = options,
    .run = reconstruct,
};

static gboolean run_study(MiInvocation *invocation, GError **error) {
  g_autoptr(MiSettings) saved = mi_study_file_read(invocation->files->pdata[0], error);
  if (!saved)
    return FALSE;
  mi_settings_fill_from(invocation->study, saved);
  return mi_invocation_check_output(invocation, invocation->output, error) &&
         reconstruct(invocation, error);
}

const MiCommand mi_command_run = {
    .name = "run",
    .synopsis = "STUDY.michelo [FLAG...] -o OUT",
    .summary = N_("Runs a study saved from the window; flags override its settings"),
    .takes_study = TRUE,
    .min_files = 1,
    .max_files = 1,
    .output = MI_OUTPUT_REQUIRED,
    .options = options,
    .run = run_study,
};
