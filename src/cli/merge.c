// The result of a study from the outputs of its parts.
#include "study/jobs/merge.h"

#include "cli/command.h"
#include "study/jobs/result-files.h"

static gboolean merge(MiInvocation *invocation, GError **error) {
  g_autoptr(MiResult) result = mi_image_format_for(invocation->output, error)
                                   ? mi_merge_parts(invocation->files, invocation->task, error)
                                   : NULL;
  if (!result)
    return FALSE;
  mi_result_describe(result, result->facts);
  mi_facts_merge(invocation->summary, result->facts);
  return mi_result_save(result, invocation->output, error);
}

const MiCommand mi_command_merge = {
    .name = "merge",
    .synopsis = "PART... -o OUT",
    .summary = N_("Joins the outputs of runs with --part into the whole result"),
    .min_files = 1,
    .max_files = G_MAXUINT,
    .output = MI_OUTPUT_REQUIRED,
    .run = merge,
};
