// The system matrix as a file.
#include "cli/command.h"
#include "study/context.h"
#include "study/matrix/export.h"

static const MiSetting subset_option = {
    .key = "subset",
    .label = N_("Subset"),
    .help = N_("Only the rows of this one of the --subsets, counted from 0 in the order of their "
               "visits"),
    .kind = MI_SETTING_INTEGER,
    .high = 65535,
};

static gboolean export_matrix(MiInvocation *invocation, GError **error) {
  // The matrix does not depend on the algorithm, so no flag is said to have no effect with it.
  g_autoptr(MiScan) scan =
      mi_matrix_check_name(invocation->output, error)
          ? mi_scan_load(invocation->study, invocation->cache, invocation->task, error)
          : NULL;
  g_autoptr(MiCompute) compute = scan ? mi_study_open_context(scan->settings, error) : NULL;
  if (!compute)
    return FALSE;
  int subset = mi_settings_text(invocation->options, &subset_option)
                   ? mi_settings_integer(invocation->options, &subset_option)
                   : MI_ALL_SUBSETS;
  if (subset != MI_ALL_SUBSETS)
    mi_facts_add_number(invocation->summary, "subsets", _("Subsets"), mi_matrix_count_subsets(scan),
                        NULL);
  return mi_matrix_export(scan, subset, invocation->output, invocation->summary, compute,
                          invocation->task, error);
}

const MiCommand mi_command_matrix = {
    .name = "matrix",
    .synopsis = "[FLAG...] [--subset N] -o OUT.npz|OUT.mat",
    .summary = N_("Writes the system matrix for SciPy or MATLAB"),
    .takes_study = TRUE,
    .output = MI_OUTPUT_REQUIRED,
    .options = (const MiSetting *const[]){&subset_option, NULL},
    .run = export_matrix,
};
