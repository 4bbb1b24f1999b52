// The scanner editor, for scripts.
#include "cli/command.h"
#include "io/pet/scanner-file.h"
#include "study/import/design.h"

static gboolean design(MiInvocation *invocation, GError **error) {
  g_autoptr(MiSettings) automatic = mi_settings_new();
  g_autoptr(MiScanner) scanner =
      mi_design_scanner(invocation->options, NULL, automatic, invocation->task, error);
  if (!scanner)
    return FALSE;
  mi_scanner_describe(scanner, invocation->summary);
  return !invocation->output || mi_design_write(invocation->output, scanner, error);
}

const MiCommand mi_command_scanner = {
    .name = "scanner",
    .synopsis = "[--from PRESET|FILE] [FLAG...] [-o OUT.json]",
    .summary = N_("Designs a PET scanner, and writes its JSON file and look-up table"),
    .output = MI_OUTPUT_OPTIONAL,
    .options = mi_design_settings,
    .run = design,
};
