#include "base/translation.h"
#include "cli/arguments.h"
#include "cli/help.h"
#include "cli/study-source.h"

#include <locale.h>
#include <stdio.h>
#include <unistd.h>

enum {
  STATUS_DONE,
  STATUS_FAILED,
  STATUS_USAGE,
};

// A terminal gets one line that is rewritten; a log gets a line now and then.
typedef struct {
  gboolean is_terminal, line_open;
  gint64 last_shown;
  json_t *warnings;
} Console;

static void close_progress_line(Console *console) {
  if (console->line_open)
    fputs("\r\033[K", stderr);
  console->line_open = FALSE;
}

static void show_progress(const char *stage, double fraction, gpointer data) {
  Console *console = data;
  gint64 now = g_get_monotonic_time();
  if (now - console->last_shown < (console->is_terminal ? G_USEC_PER_SEC / 10 : G_USEC_PER_SEC))
    return;
  console->last_shown = now;
  close_progress_line(console);
  fprintf(stderr, "%s (%.0f %%)%s", stage, 100 * fraction, console->is_terminal ? "" : "\n");
  console->line_open = console->is_terminal;
}

static void show_note(const char *sentence, gpointer data) {
  Console *console = data;
  g_autoptr(json_t) warning = mi_json_string(sentence);
  for (gsize i = 0; i < json_array_size(console->warnings); i++)
    if (json_equal(json_array_get(console->warnings, i), warning))
      return;
  json_array_append(console->warnings, warning);
  close_progress_line(console);
  fprintf(stderr, _("Note: %s\n"), sentence);
}

static void print_summary(const MiInvocation *invocation) {
  if (invocation->json) {
    g_autofree char *text = mi_json_print(invocation->summary->json);
    fputs(text, stdout);
    return;
  }
  const GArray *lines = invocation->summary->lines;
  glong width = 0;
  for (guint i = 0; i < lines->len; i++)
    width = MAX(width, g_utf8_strlen(g_array_index(lines, MiFact, i).label, -1));
  for (guint i = 0; i < lines->len; i++) {
    const MiFact *fact = &g_array_index(lines, MiFact, i);
    printf("%s%*s  %s\n", fact->label, (int)(width - g_utf8_strlen(fact->label, -1)), "",
           fact->text);
  }
}

static int run_command(const MiCommand *command, char **words) {
  g_autoptr(json_t) warnings = json_array();
  Console console = {isatty(STDERR_FILENO), .warnings = warnings};
  MiTask task = {.progress = show_progress, .note = show_note, .user_data = &console};
  g_autoptr(MiSettings) study = mi_settings_new();
  g_autoptr(MiSettings) typed = mi_settings_new();
  g_autoptr(MiSettings) options = mi_settings_new();
  g_autoptr(GPtrArray) files = g_ptr_array_new();
  g_autoptr(MiFacts) summary = mi_facts_new();
  g_autoptr(MiInputFiles) inputs = mi_input_files_begin();
  g_autoptr(MiCache) cache = mi_cache_new();
  MiInvocation invocation = {study,         options,        files,         .summary = summary,
                             .task = &task, .cache = cache, .typed = typed};

  g_autoptr(GError) error = NULL;
  gboolean done =
      mi_arguments_parse(&invocation, command, words, &error) && command->run(&invocation, &error);
  close_progress_line(&console);
  if (!done) {
    mi_study_source_explain(&invocation, &error);
    fprintf(stderr, "michelo-cli: %s\n", error->message);
    gboolean misused = g_error_matches(error, MI_ERROR, MI_ERROR_SETTING) ||
                       g_error_matches(error, MI_ERROR, MI_ERROR_MISSING);
    return misused ? STATUS_USAGE : STATUS_FAILED;
  }
  if (invocation.output)
    mi_facts_add_text(summary, "output", _("Written to"), invocation.output);
  mi_facts_put(summary, "warnings", json_incref(warnings));
  print_summary(&invocation);
  return fflush(stdout) == 0 ? STATUS_DONE : STATUS_FAILED;
}

static const MiCommand *find_command(const char *name) {
  const MiCommand *command = NULL;
  for (guint i = 0; name && (command = mi_command_at(i)); i++)
    if (g_str_equal(command->name, name))
      break;
  return command;
}

int main(int argc, char **argv) {
  const char *const *words = (const char *const *)argv + 1;
  // Scripts read the JSON, so it is never translated. Numbers always have decimal points.
  gboolean for_script = g_strv_contains(words, "--json");
  if (!for_script)
    setlocale(LC_MESSAGES, "");
  mi_translation_init();
  if (argc == 2 && g_str_equal(words[0], "--version")) {
    puts("michelo-cli " MI_VERSION);
    return STATUS_DONE;
  }
  gboolean help_first = argc > 1 && g_str_equal(words[0], "help");
  gboolean wants_help =
      help_first || g_strv_contains(words, "--help") || g_strv_contains(words, "-h");
  const MiCommand *command = find_command(words[help_first]);
  if (command && !wants_help)
    return run_command(command, argv + 2);

  g_autofree char *help = command                    ? mi_help_for_command(command)
                          : wants_help && for_script ? mi_help_as_json()
                                                     : mi_help_overview();
  if (!wants_help && argc > 1)
    fprintf(stderr, _("michelo-cli: There is no command “%s”.\n\n"), words[0]);
  fputs(help, wants_help ? stdout : stderr);
  return wants_help ? STATUS_DONE : STATUS_USAGE;
}
