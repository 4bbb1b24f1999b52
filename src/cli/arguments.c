#include "cli/arguments.h"

#include "cli/study-source.h"

#include <string.h>

GPtrArray *mi_command_options(const MiCommand *command) {
  GPtrArray *list = g_ptr_array_new();
  mi_setting_list_add(list, command->options);
  if (command->takes_study)
    mi_setting_list_add(list, mi_study_source_options);
  return list;
}

typedef struct {
  MiInvocation *invocation;
  const MiCommand *command;
  GPtrArray *own, *of_study; // of MiSetting
  char **next;
} Parser;

static const char *take_value(Parser *parser, const char *flag, const char *attached,
                              GError **error) {
  if (attached)
    return attached;
  if (!*parser->next || g_str_has_prefix(*parser->next, "--"))
    return mi_fail_null(error, MI_ERROR_SETTING, _("%s needs a value."), flag);
  return *parser->next++;
}

static gboolean parse_flag(Parser *parser, const char *word, GError **error) {
  MiInvocation *invocation = parser->invocation;
  const char *equals = strchr(word, '='), *attached = equals ? equals + 1 : NULL;
  g_autofree char *flag = g_strndup(word, equals ? (gsize)(equals - word) : strlen(word));
  if (g_str_equal(word, "--json"))
    return invocation->json = TRUE;
  if (parser->command->output != MI_OUTPUT_NONE &&
      (g_str_equal(flag, "-o") || g_str_equal(flag, "--output")))
    return (invocation->output = take_value(parser, flag, attached, error)) != NULL;

  const char *key = g_str_has_prefix(flag, "--") ? flag + 2 : flag;
  const MiSetting *own = mi_setting_list_find(parser->own, key);
  const MiSetting *setting = own ? own : mi_setting_list_find(parser->of_study, key);
  if (!setting)
    return mi_fail(error, MI_ERROR_SETTING,
                   _("“%s” has no flag %s. “michelo-cli %s --help” lists them."),
                   parser->command->name, flag, parser->command->name);
  const char *text = setting->kind == MI_SETTING_SWITCH && !attached
                         ? "true"
                         : take_value(parser, flag, attached, error);
  // The study's flags are checked later, when its modality is known.
  if (!text || (own && !mi_setting_check(own, text, error)))
    return FALSE;
  mi_settings_set(own ? invocation->options : invocation->study, key, text);
  return TRUE;
}

static gboolean check_shape(const MiInvocation *invocation, const MiCommand *command,
                            GError **error) {
  const GPtrArray *files = invocation->files;
  if (files->len > command->max_files)
    return mi_fail(error, MI_ERROR_SETTING, _("“%s” was not expected. Usage: michelo-cli %s %s"),
                   (const char *)files->pdata[command->max_files], command->name,
                   command->synopsis);
  if (files->len < command->min_files ||
      (command->output == MI_OUTPUT_REQUIRED && !invocation->output))
    return mi_fail(error, MI_ERROR_MISSING, _("%s is missing. Usage: michelo-cli %s %s"),
                   files->len < command->min_files ? _("An argument") : _("The output (-o)"),
                   command->name, command->synopsis);
  return TRUE;
}

// They may be read late, or by a library, and no output may replace them meanwhile.
static void note_inputs(const MiInvocation *invocation, const GPtrArray *own) {
  for (guint i = 0; i < invocation->files->len; i++)
    mi_input_files_note(invocation->files->pdata[i]);
  for (guint i = 0; i < own->len; i++)
    if (mi_settings_path(invocation->options, own->pdata[i]))
      mi_input_files_note(mi_settings_path(invocation->options, own->pdata[i]));
}

gboolean mi_arguments_parse(MiInvocation *invocation, const MiCommand *command, char **words,
                            GError **error) {
  g_autoptr(GPtrArray) own = mi_command_options(command);
  g_autoptr(GPtrArray) of_study =
      command->takes_study ? mi_study_all_settings(NULL) : g_ptr_array_new();
  Parser parser = {invocation, command, own, of_study, words};
  for (gboolean flags_ended = FALSE; *parser.next;) {
    char *word = *parser.next++;
    if (flags_ended || word[0] != '-')
      g_ptr_array_add(invocation->files, word);
    else if (g_str_equal(word, "--"))
      flags_ended = TRUE;
    else if (!parse_flag(&parser, word, error))
      return FALSE;
  }
  mi_settings_fill_from(invocation->typed, invocation->study);
  note_inputs(invocation, own);
  return check_shape(invocation, command, error) &&
         mi_study_source_apply(invocation, command, error) &&
         (!invocation->output || mi_invocation_check_output(invocation, invocation->output, error));
}
