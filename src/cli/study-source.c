#include "cli/study-source.h"

#include "io/study-file.h"
#include "study/examples.h"
#include "study/jobs/moved-inputs.h"

#include <string.h>

static const MiSetting study_option = {
    .key = "study",
    .label = N_("Study"),
    .help = N_("Starts from a saved study; other flags override its settings"),
    .kind = MI_SETTING_FILE,
};

static const MiChoice *example_choice(guint index) {
  static MiChoice choice;
  const MiExample *example = mi_example_at(index);
  choice = (MiChoice){example ? example->name : NULL, example ? example->title : NULL};
  return example ? &choice : NULL;
}

static const MiSetting example_option = {
    .key = "example",
    .label = N_("Example"),
    .help = N_("Starts from a built-in example, simulated on the spot"),
    .kind = MI_SETTING_CHOICE,
    .choice_at = example_choice,
};

static const MiSetting inputs_option = {
    .key = "inputs-in",
    .label = N_("Folder of the inputs"),
    .help = N_("A folder in which to look for the inputs of a saved study that have moved"),
    .kind = MI_SETTING_FILE,
};

const MiSetting *const mi_study_source_options[] = {&study_option, &example_option, &inputs_option,
                                                    NULL};

static gboolean start_from_file(MiInvocation *invocation, const char *path, GError **error) {
  const char *folder = mi_settings_text(invocation->options, &inputs_option);
  if (folder && !g_file_test(folder, G_FILE_TEST_IS_DIR))
    return mi_fail(error, MI_ERROR_SETTING, _("“%s” is not a folder (--inputs-in)."), folder);
  g_autoptr(MiSettings) saved = mi_study_file_read(path, error);
  if (!saved)
    return FALSE;
  if (folder)
    mi_inputs_find_in(saved, folder);
  mi_settings_fill_from(invocation->study, saved);
  return TRUE;
}

static gboolean start_from_example(MiInvocation *invocation, guint index, GError **error) {
  g_autoptr(MiSettings) made = mi_example_make(mi_example_at(index), NULL, invocation->task, error);
  if (made)
    mi_settings_fill_from(invocation->study, made);
  return made != NULL;
}

gboolean mi_study_source_apply(MiInvocation *invocation, const MiCommand *command, GError **error) {
  const char *path = mi_settings_text(invocation->options, &study_option);
  int example = mi_settings_choice(invocation->options, &example_option);
  if (path ? !start_from_file(invocation, path, error)
           : example >= 0 && !start_from_example(invocation, example, error))
    return FALSE;
  return !command->file_is_study || start_from_file(invocation, invocation->files->pdata[0], error);
}

void mi_study_source_explain(const MiInvocation *invocation, GError **error) {
  g_autoptr(GPtrArray) missing = mi_inputs_missing(invocation->study);
  g_autoptr(GString) list = g_string_new("");
  gboolean is_the_cause = FALSE;
  for (guint i = 0; i < missing->len; i++) {
    const MiSetting *setting = missing->pdata[i];
    const char *path = mi_settings_path(invocation->study, setting);
    if (mi_settings_lookup(invocation->typed, setting->key) ||
        g_ptr_array_find_with_equal_func(invocation->files, path, g_str_equal, NULL))
      continue;
    is_the_cause |= strstr((*error)->message, path) != NULL;
    g_string_append_printf(list, "  --%s %s\n", setting->key, path);
  }
  if (!is_the_cause)
    return;
  const char *folder = mi_settings_text(invocation->options, &inputs_option);
  g_autofree char *remedy =
      folder
          ? g_strdup_printf(_("They are not in “%s” either. Give each with its own flag."), folder)
          : g_strdup(_("Name their folder with --inputs-in FOLDER, or each with its own flag."));
  g_autoptr(GError) cause = g_steal_pointer(error);
  g_set_error(error, cause->domain, cause->code,
              _("These inputs are no longer where the study says:\n%s%s"), list->str, remedy);
}
