#include "support/program.h"

#include "support/testing.h"

#include <string.h>
#include <sys/wait.h>

void mi_outcome_clear(MiOutcome *outcome) {
  g_free(outcome->out);
  g_free(outcome->err);
}

static MiOutcome run_with(const char *program, const char *const *arguments, const char *extra) {
  g_autofree char *relative = g_build_filename("src", program, NULL);
  g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
  g_strv_builder_add(builder, mi_test_build_path(relative));
  g_strv_builder_addv(builder, (const char **)arguments);
  if (extra)
    g_strv_builder_add(builder, extra);
  g_auto(GStrv) command = g_strv_builder_end(builder);
  g_auto(GStrv) environment = g_environ_setenv(g_get_environ(), "G_DEBUG", "fatal-criticals", TRUE);

  MiOutcome outcome = {0};
  int status = 0;
  g_autoptr(GError) error = NULL;
  g_spawn_sync(mi_test_path("."), command, environment, G_SPAWN_DEFAULT, NULL, NULL, &outcome.out,
               &outcome.err, &status, &error);
  g_assert_no_error(error);
  outcome.status = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  return outcome;
}

MiOutcome mi_test_run(const char *program, const char *const *arguments) {
  return run_with(program, arguments, NULL);
}

json_t *mi_test_cli(const char *const *arguments) {
  g_auto(MiOutcome) outcome = run_with("michelo-cli", arguments, "--json");
  if (outcome.status != 0)
    g_error("michelo-cli %s exited with %d: %s", arguments[0], outcome.status, outcome.err);
  g_autoptr(GError) error = NULL;
  json_t *summary = mi_json_parse(outcome.out, "standard output", &error);
  g_assert_no_error(error);
  return summary;
}

void mi_test_cli_fails(const char *const *arguments, int status, const char *const *words) {
  g_auto(MiOutcome) outcome = mi_test_run("michelo-cli", arguments);
  if (outcome.status != status)
    g_error("michelo-cli exited with %d, not %d: %s", outcome.status, status, outcome.err);
  for (; *words; words++)
    if (!strstr(outcome.err, *words))
      g_error("“%s” is not in: %s", *words, outcome.err);
}

double mi_test_json_number(const json_t *object, const char *key) {
  const json_t *member = json_object_get(object, key);
  if (!json_is_number(member))
    g_error("the summary has no number “%s”", key);
  return json_number_value(member);
}
