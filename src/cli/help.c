#include "cli/help.h"

#include "cli/arguments.h"

#define WIDTH 100
#define INDENT 30

char *mi_help_overview(void) {
  GString *text = g_string_new(_("Usage: michelo-cli COMMAND [FLAG...]\n\n"
                                 "PET and CT reconstruction with OpenCL.\n\n"));
  const MiCommand *command = NULL;
  for (guint i = 0; (command = mi_command_at(i)); i++)
    g_string_append_printf(text, "  %-13s %s\n", command->name, _(command->summary));
  g_string_append(text, _("\n“michelo-cli COMMAND --help” lists a command's flags. With --json the "
                          "summary is JSON.\nExit status: 0 done, 1 failed, 2 wrong usage.\n"));
  return g_string_free(text, FALSE);
}

static void append_entry(GString *text, const char *flag, const char *help) {
  glong column = 2 + g_utf8_strlen(flag, -1);
  g_string_append_printf(text, "  %s", flag);
  g_auto(GStrv) words = g_strsplit(help, " ", -1);
  for (guint i = 0; words[i]; i++) {
    glong length = g_utf8_strlen(words[i], -1);
    if (i == 0 ? column >= INDENT : column + 1 + length > WIDTH) {
      g_string_append_c(text, '\n');
      column = 0;
    }
    int gap = (int)MAX(INDENT - column, 1);
    g_string_append_printf(text, "%*s%s", gap, "", words[i]);
    column += gap + length;
  }
  g_string_append_c(text, '\n');
}

static void append_setting(GString *text, const MiSetting *setting) {
  static const char *const placeholders[] = {
      [MI_SETTING_SWITCH] = "",     [MI_SETTING_INTEGER] = "N", [MI_SETTING_NUMBER] = "X",
      [MI_SETTING_CHOICE] = "NAME", [MI_SETTING_TEXT] = "TEXT", [MI_SETTING_FILE] = "FILE",
  };
  g_autoptr(GString) flag = g_string_new("");
  g_string_printf(flag, "--%s ", setting->key);
  if (setting->keyword)
    g_string_append_printf(flag, "%s|", setting->keyword);
  for (guint i = 0; i < MAX(setting->count, 1); i++)
    g_string_append_printf(flag, i == 0 ? "%s" : ",%s", placeholders[setting->kind]);

  g_autoptr(GString) help = g_string_new(_(setting->help ? setting->help : setting->label));
  if (setting->unit)
    g_string_append_printf(help, " (%s)", setting->unit);
  const MiChoice *choice = NULL;
  const char *lead = setting->kind == MI_SETTING_FILE ? _(". Presets: ") : _(". One of: ");
  for (guint i = 0; (choice = mi_setting_choice(setting, i)); i++)
    g_string_append_printf(help, "%s%s", i == 0 ? lead : ", ", choice->name);
  if (setting->fallback)
    g_string_append_printf(help, _(". Default: %s"), setting->fallback);
  append_entry(text, flag->str, help->str);
}

static gboolean is_in_every_modality(const MiSetting *setting) {
  for (guint i = 0; mi_modality_at(i); i++) {
    g_autoptr(GPtrArray) list = mi_study_all_settings(mi_modality_at(i));
    if (!g_ptr_array_find(list, setting, NULL))
      return FALSE;
  }
  return TRUE;
}

// The settings of `modality` alone, or those of all where it is NULL.
static void append_study_settings(GString *text, const MiModality *modality) {
  g_string_append_printf(text, "\n%s:\n", modality ? _(modality->choice.label) : _("PET and CT"));
  g_autoptr(GPtrArray) list = mi_study_all_settings(modality);
  for (MiSection section = 0; section < MI_N_SECTIONS; section++)
    for (guint i = 0; i < list->len; i++) {
      const MiSetting *setting = list->pdata[i];
      if (setting->section == section && is_in_every_modality(setting) == !modality)
        append_setting(text, setting);
    }
}

char *mi_help_for_command(const MiCommand *command) {
  GString *text = g_string_new("");
  g_string_printf(text, _("Usage: michelo-cli %s %s\n\n%s.\n\n"), command->name, command->synopsis,
                  _(command->summary));
  if (command->output != MI_OUTPUT_NONE)
    append_entry(text, "-o, --output FILE", _("Where to write; the format follows the extension"));
  append_entry(text, "--json", _("Prints the summary as JSON"));
  g_autoptr(GPtrArray) own = mi_command_options(command);
  for (guint i = 0; i < own->len; i++)
    append_setting(text, own->pdata[i]);
  if (command->takes_study) {
    append_study_settings(text, NULL);
    for (guint i = 0; mi_modality_at(i); i++)
      append_study_settings(text, mi_modality_at(i));
  }
  return g_string_free(text, FALSE);
}
