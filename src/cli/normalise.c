// The normalisation that a uniform scan gives, as a file for --normalisation.
#include "cli/command.h"
#include "study/pet/settings.h"

static gboolean normalise(MiInvocation *invocation, GError **error) {
  MiSettings *study = invocation->study;
  const char *given = invocation->files->len > 0 ? invocation->files->pdata[0]
                                                 : mi_settings_text(study, &mi_setting_data);
  g_autofree char *path =
      g_strdup(given ? given : mi_settings_text(study, &mi_pet_normalisation_scan));
  if (!path)
    return mi_fail(error, MI_ERROR_MISSING, _("Name the scan of a uniform source with --data."));
  mi_settings_set(study, mi_setting_modality.key, mi_modality_pet.choice.name);
  mi_settings_set(study, mi_setting_data.key, path);
  mi_settings_set(study, mi_pet_normalisation_scan.key, path);
  mi_settings_set(study, mi_pet_normalisation.key, NULL);
  mi_settings_set(study, mi_pet_quantity_setting.key, "normalisation");
  g_autoptr(MiScan) scan = mi_invocation_load(invocation, error);
  if (!scan)
    return FALSE;
  if (scan->missing)
    return mi_fail(error, MI_ERROR_MISSING, "%s", scan->missing);
  mi_facts_merge(invocation->summary, scan->facts);
  return scan->modality->convert(scan, invocation->output, invocation->task, error);
}

const MiCommand mi_command_normalise = {
    .name = "normalise",
    .synopsis = "--data FILE [FLAG...] -o OUT",
    .summary = N_("Computes the efficiency of every line from the scan of a uniform source"),
    .takes_study = TRUE,
    .max_files = 1,
    .output = MI_OUTPUT_REQUIRED,
    .run = normalise,
};
