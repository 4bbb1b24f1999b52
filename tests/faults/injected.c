#include "faults/injected.h"

#include <glib/gstdio.h>
#include <string.h>

MiSettings *mi_test_settings(const char *pairs) {
  MiSettings *settings = mi_settings_new();
  g_auto(GStrv) words = g_strsplit_set(pairs, " =", -1);
  for (guint i = 0; words[i]; i += 2)
    mi_settings_set(settings, words[i], words[i + 1]);
  return settings;
}

static const char *injector_path(void) {
  return mi_test_build_path("tests/faults/libinjector.so");
}

void mi_inject_layer(void) {
  g_setenv("OPENCL_LAYERS", injector_path(), TRUE);
}

MiOutcome mi_run_injected(const char *program, const char *const *arguments, MiInjection injection,
                          int occasion, gboolean *struck) {
  g_autofree char *fault =
      g_strdup_printf("%d %d %d", injection, occasion, (int)mi_injector.plain_folders);
  g_setenv(MI_INJECTOR_VARIABLE, fault, TRUE);
  g_setenv("LD_PRELOAD", injector_path(), TRUE);
  MiOutcome outcome = mi_test_run(program, arguments);
  g_unsetenv("LD_PRELOAD");
  *struck = strstr(outcome.err, MI_INJECTOR_STRUCK) != NULL;
  return outcome;
}

MiOutcome mi_cli_injected(const char *command, MiInjection injection, int occasion,
                          gboolean *struck) {
  g_auto(GStrv) words = NULL;
  g_assert_true(g_shell_parse_argv(command, NULL, &words, NULL));
  return mi_run_injected("michelo-cli", (const char *const *)words, injection, occasion, struck);
}

void mi_cli_succeeds(const char *command) {
  g_auto(MiOutcome) outcome = mi_cli_injected(command, MI_INJECT_NOTHING, 0, &(gboolean){0});
  if (outcome.status != 0)
    g_error("“%s” ended with %d: %s", command, outcome.status, outcome.err);
}

void mi_assert_failed_with(const MiOutcome *outcome, const char *words) {
  if (outcome->status != 1 || !strstr(outcome->err, words))
    g_error("expected status 1 and “%s”, not %d and: %s", words, outcome->status, outcome->err);
}

static int compare_paths(gconstpointer a, gconstpointer b) {
  return strcmp(*(char *const *)a, *(char *const *)b);
}

static GPtrArray *list_files(void) {
  const char *folder = mi_test_path(MI_FAULTY_FOLDER);
  g_mkdir(folder, 0700);
  GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  for (const char *name; (name = g_dir_read_name(listing));)
    g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
  g_ptr_array_sort(paths, compare_paths);
  return paths;
}

char *mi_faulty_folder_describe(void) {
  g_autoptr(GPtrArray) paths = list_files();
  GString *description = g_string_new("");
  for (guint i = 0; i < paths->len; i++) {
    g_autofree char *contents = NULL;
    gsize length = 0;
    g_assert_true(g_file_get_contents(paths->pdata[i], &contents, &length, NULL));
    g_autofree char *sum = g_compute_checksum_for_data(G_CHECKSUM_MD5, (guchar *)contents, length);
    g_string_append_printf(description, "%s %s\n", strrchr(paths->pdata[i], '/') + 1, sum);
  }
  return g_string_free(description, FALSE);
}

guint mi_faulty_folder_age(void) {
  g_autoptr(GPtrArray) paths = list_files();
  for (guint i = 0; i < paths->len; i++)
    g_assert_true(g_file_set_contents_full(paths->pdata[i], paths->pdata[i], -1,
                                           G_FILE_SET_CONTENTS_NONE, 0600, NULL));
  return paths->len;
}

void mi_faulty_folder_empty(void) {
  g_autoptr(GPtrArray) paths = list_files();
  for (guint i = 0; i < paths->len; i++)
    g_assert_cmpint(g_unlink(paths->pdata[i]), ==, 0);
}

void mi_assert_faulty_folder_is(const char *description) {
  g_autofree char *found = mi_faulty_folder_describe();
  g_assert_cmpstr(found, ==, description);
}
