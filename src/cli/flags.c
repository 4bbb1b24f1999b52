#include "cli/flags.h"

#include "cli/arguments.h"

static char *describe_value(const MiSetting *setting) {
  static const char *const placeholders[] = {
      [MI_SETTING_SWITCH] = "",     [MI_SETTING_INTEGER] = "N", [MI_SETTING_NUMBER] = "X",
      [MI_SETTING_CHOICE] = "NAME", [MI_SETTING_TEXT] = "TEXT", [MI_SETTING_FILE] = "FILE",
  };
  GString *value = g_string_new("");
  if (setting->keyword)
    g_string_append_printf(value, "%s|", setting->keyword);
  for (guint i = 0; i < MAX(setting->count, 1); i++)
    g_string_append_printf(value, i == 0 ? "%s" : ",%s", placeholders[setting->kind]);
  return g_string_free(value, FALSE);
}

G_GNUC_PRINTF(2, 3) static void add_sentence(GString *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_string_append_c(text, ' ');
  g_string_append_vprintf(text, format, arguments);
  va_end(arguments);
}

static char *describe_use(const MiSetting *setting) {
  GString *help = g_string_new(_(setting->help ? setting->help : setting->label));
  if (g_unichar_isalnum(g_utf8_get_char(g_utf8_prev_char(help->str + help->len))) ||
      g_str_has_suffix(help->str, "”") || g_str_has_suffix(help->str, ")"))
    g_string_append_c(help, '.');
  if (setting->unit)
    add_sentence(help, _("Unit: %s."), setting->unit);
  g_autoptr(GString) names = g_string_new("");
  const MiChoice *choice = NULL;
  for (guint i = 0; (choice = mi_setting_choice(setting, i)); i++)
    g_string_append_printf(names, i == 0 ? "%s" : ", %s", choice->name);
  if (names->len > 0)
    add_sentence(help, setting->kind == MI_SETTING_FILE ? _("Presets: %s.") : _("One of: %s."),
                 names->str);
  if (setting->fallback)
    add_sentence(help, _("Default: %s."), setting->fallback);
  return g_string_free(help, FALSE);
}

// Takes `names` and `words`.
static json_t *new_flag(json_t *names, const char *value, const char *help, json_t *words,
                        gboolean takes_path) {
  return json_pack("{so ss ss so sb}", "names", names, "value", value, "help", help, "words", words,
                   "takes_path", takes_path);
}

static json_t *new_setting_flag(const MiSetting *setting) {
  json_t *words = json_array();
  const MiChoice *choice = NULL;
  for (guint i = 0; (choice = mi_setting_choice(setting, i)); i++)
    json_array_append_new(words, json_string(choice->name));
  if (setting->keyword)
    json_array_append_new(words, json_string(setting->keyword));
  g_autofree char *value = describe_value(setting);
  g_autofree char *help = describe_use(setting);
  // The names of outputs are text, since they need not exist.
  gboolean takes_path = setting->kind == MI_SETTING_FILE || setting->kind == MI_SETTING_TEXT;
  return new_flag(json_pack("[s+]", "--", setting->key), value, help, words, takes_path);
}

json_t *mi_flags_of_command(const MiCommand *command) {
  json_t *flags = json_array();
  if (command->output != MI_OUTPUT_NONE)
    json_array_append_new(flags, new_flag(json_pack("[ss]", "-o", "--output"), "FILE",
                                          _("Where to write; the format follows the extension."),
                                          json_array(), TRUE));
  json_array_append_new(flags, new_flag(json_pack("[s]", "--json"), "",
                                        _("Prints the summary as JSON."), json_array(), FALSE));
  g_autoptr(GPtrArray) own = mi_command_options(command);
  for (guint i = 0; i < own->len; i++)
    json_array_append_new(flags, new_setting_flag(own->pdata[i]));
  return flags;
}

static gboolean is_in_every_modality(const MiSetting *setting) {
  for (guint i = 0; mi_modality_at(i); i++) {
    g_autoptr(GPtrArray) list = mi_study_all_settings(mi_modality_at(i));
    if (!g_ptr_array_find(list, setting, NULL))
      return FALSE;
  }
  return TRUE;
}

// The settings of `modality` alone, or those that all share where it is NULL.
static json_t *new_group(const MiModality *modality) {
  json_t *flags = json_array();
  g_autoptr(GPtrArray) list = mi_study_all_settings(modality);
  for (MiSection section = 0; section < MI_N_SECTIONS; section++)
    for (guint i = 0; i < list->len; i++) {
      const MiSetting *setting = list->pdata[i];
      if (setting->section == section && is_in_every_modality(setting) == !modality)
        json_array_append_new(flags, new_setting_flag(setting));
    }
  return json_pack("{ss so}", "title", modality ? _(modality->choice.label) : _("PET and CT"),
                   "flags", flags);
}

json_t *mi_flags_of_study(void) {
  json_t *groups = json_pack("[o]", new_group(NULL));
  for (guint i = 0; mi_modality_at(i); i++)
    json_array_append_new(groups, new_group(mi_modality_at(i)));
  return groups;
}

json_t *mi_flags_of_program(void) {
  json_t *commands = json_array();
  const MiCommand *command = NULL;
  for (guint i = 0; (command = mi_command_at(i)); i++)
    json_array_append_new(commands, json_pack("{ss ss ss sb so}", "name", command->name, "synopsis",
                                              command->synopsis, "summary", _(command->summary),
                                              "takes_study", command->takes_study, "flags",
                                              mi_flags_of_command(command)));
  return json_pack("{ss so so}", "version", MI_VERSION, "commands", commands, "study",
                   mi_flags_of_study());
}
