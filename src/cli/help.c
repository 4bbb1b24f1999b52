#include "cli/help.h"

#include "cli/flags.h"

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

static void append_flags(GString *text, const json_t *flags) {
  for (gsize i = 0; i < json_array_size(flags); i++) {
    const json_t *flag = json_array_get(flags, i), *names = json_object_get(flag, "names");
    g_autoptr(GString) usage = g_string_new("");
    for (gsize j = 0; j < json_array_size(names); j++)
      g_string_append_printf(usage, j == 0 ? "%s" : ", %s",
                             json_string_value(json_array_get(names, j)));
    g_string_append_printf(usage, " %s", json_string_value(json_object_get(flag, "value")));
    append_entry(text, usage->str, json_string_value(json_object_get(flag, "help")));
  }
}

char *mi_help_for_command(const MiCommand *command) {
  GString *text = g_string_new("");
  g_string_printf(text, _("Usage: michelo-cli %s %s\n\n%s.\n\n"), command->name, command->synopsis,
                  _(command->summary));
  g_autoptr(json_t) own = mi_flags_of_command(command);
  append_flags(text, own);
  g_autoptr(json_t) groups = command->takes_study ? mi_flags_of_study() : NULL;
  for (gsize i = 0; i < json_array_size(groups); i++) {
    const json_t *group = json_array_get(groups, i);
    g_string_append_printf(text, "\n%s:\n", json_string_value(json_object_get(group, "title")));
    append_flags(text, json_object_get(group, "flags"));
  }
  return g_string_free(text, FALSE);
}

char *mi_help_as_json(void) {
  g_autoptr(json_t) program = mi_flags_of_program();
  return mi_json_print(program);
}
