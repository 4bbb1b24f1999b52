// A reconstruction from flags or from a saved study.
#include "cli/command.h"
#include "cli/interruption.h"
#include "io/file.h"
#include "study/jobs/job.h"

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

static const MiSetting part_option = {
    .key = "part",
    .label = N_("Part"),
    .help = N_("I/N: reconstructs only the I-th, from 1, of N shares of the time frames or of a CT "
               "volume's slices. “michelo-cli merge” joins them"),
    .kind = MI_SETTING_TEXT,
};

static const MiSetting checkpoint_option = {
    .key = "checkpoint",
    .label = N_("Checkpoint"),
    .help = N_("The file that holds the state of an unfinished run; OUT.checkpoint unless given"),
    .kind = MI_SETTING_TEXT,
};

static const MiSetting resume_option = {
    .key = "resume",
    .label = N_("Resume"),
    .help =
        N_("A run goes on from its checkpoint by itself. With this flag, a checkpoint that does "
           "not fit is an error, and is kept; --resume=false starts from the beginning"),
    .kind = MI_SETTING_SWITCH,
};

static const MiSetting *const options[] = {&save_every,  &save_sensitivity,  &save_study,
                                           &part_option, &checkpoint_option, &resume_option,
                                           NULL};

static gboolean write_also(const MiInvocation *invocation, const char *path, const char *tag,
                           const MiImage *image, GError **error) {
  g_autofree char *tagged = mi_path_with_tag(path, tag);
  return image && mi_invocation_check_output(invocation, tagged, error) &&
         mi_image_write(tagged, image, error);
}

static gboolean write_iteration(MiRun *run, gboolean iteration_ended, gpointer data,
                                GError **error) {
  const MiInvocation *invocation = data;
  guint interval = mi_settings_integer(invocation->options, &save_every);
  if (!iteration_ended || interval == 0 || mi_run_iterations(run) % interval != 0)
    return TRUE;
  g_autofree char *tag = g_strdup_printf("_it%u", mi_run_iterations(run));
  g_autoptr(MiImage) image = mi_run_read_image(run, 0, error);
  return write_also(invocation, invocation->output, tag, image, error);
}

static gboolean write_sensitivities(MiRun *run, gpointer data, GError **error) {
  const MiInvocation *invocation = data;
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

static gboolean check_side_outputs(const MiInvocation *invocation, const MiJob *job,
                                   GError **error) {
  gboolean is_asked = mi_settings_text(invocation->options, &save_every) ||
                      mi_settings_text(invocation->options, &save_sensitivity);
  return !is_asked || (!job->scan->frames && job->part.count == 0) ||
         mi_fail(error, MI_ERROR_SETTING,
                 _("--save-every and --save-sensitivity are for one whole volume, not for time "
                   "frames or parts."));
}

static MiResume chosen_resumption(const MiSettings *flags) {
  if (!mi_settings_text(flags, &resume_option))
    return MI_RESUME_IF_FITTING;
  return mi_settings_switch(flags, &resume_option) ? MI_RESUME_STRICTLY : MI_RESUME_NEVER;
}

static gboolean reconstruct(MiInvocation *invocation, GError **error) {
  MiJob job = {
      .chosen = invocation->study,
      .output = invocation->output,
      .checkpoint = mi_settings_text(invocation->options, &checkpoint_option),
      .resume = chosen_resumption(invocation->options),
      .facts = invocation->summary,
      .began = g_get_monotonic_time(),
      .prepared = write_sensitivities,
      .monitor = write_iteration,
      .user_data = invocation,
  };
  const char *part = mi_settings_text(invocation->options, &part_option);
  if ((part && !mi_part_parse(&job.part, part, error)) || !mi_image_format_for(job.output, error))
    return FALSE;
  g_autoptr(MiScan) scan = job.scan = mi_invocation_load(invocation, error);
  const char *study_path = mi_settings_text(invocation->options, &save_study);
  if (!scan || (study_path && !mi_study_save(study_path, invocation->study, error)) ||
      !check_side_outputs(invocation, &job, error) || !mi_job_check(&job, error))
    return FALSE;
  mi_scan_give_advice(scan, invocation->task);
  mi_facts_merge(invocation->summary, scan->facts);

  g_autoptr(MiCompute) compute = mi_invocation_compute(invocation, error);
  MiTask task = *invocation->task;
  task.cancellable = mi_interruption_watch();
  return compute && mi_job_run(&job, compute, &task, NULL, error);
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

const MiCommand mi_command_run = {
    .name = "run",
    .synopsis = "STUDY.michelo [FLAG...] -o OUT",
    .summary = N_("Runs a study saved from the window; flags override its settings"),
    .takes_study = TRUE,
    .file_is_study = TRUE,
    .min_files = 1,
    .max_files = 1,
    .output = MI_OUTPUT_REQUIRED,
    .options = options,
    .run = reconstruct,
};
