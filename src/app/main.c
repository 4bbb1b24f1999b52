// The command line of the window.
#include "app/application.h"
#include "app/import/commands.h"
#include "app/pages.h"
#include "app/remember/recent.h"
#include "app/safety/guard.h"
#include "app/window.h"
#include "base/translation.h"
#include "io/file.h"
#include "render/portal.h"
#include "study/examples.h"
#include "study/study.h"

#include <locale.h>
#include <stdio.h>

#define STATUS_FAILED 1
#define STATUS_USAGE 2
// Views start work of their own when they are first drawn, so one quiet moment proves nothing.
#define QUIET_CHECKS 4
#define CHECK_INTERVAL_MS 100
#define VIEWS "image, data, both, scanner, simulation, projectors, em, acquisition"

typedef struct {
  GStrv paths;
  char *example_name, *view, *screenshot;
  gboolean start, present, version;
  int step;
  const MiExample *example;
  MiLesson *lesson;
  MiSettings *overrides;

  MiWindow *window;
  guint quiet_checks;
  int status;
} Launch;

static gboolean save_screenshot_when_settled(gpointer data) {
  Launch *launch = data;
  if (!launch->window)
    return G_SOURCE_REMOVE;
  launch->quiet_checks = mi_window_is_settled(launch->window) ? launch->quiet_checks + 1 : 0;
  g_autoptr(GdkTexture) picture =
      launch->quiet_checks >= QUIET_CHECKS ? mi_window_capture(launch->window) : NULL;
  if (!picture)
    return G_SOURCE_CONTINUE;
  const MiDocumentState *state = mi_document_get_state(mi_window_get_document(launch->window));
  if (state->failure || state->load_failure)
    fprintf(stderr, "michelo: %s\n", state->failure ? state->failure : state->load_failure);
  g_autoptr(GBytes) png = gdk_texture_save_to_png_bytes(picture);
  g_autoptr(GError) error = NULL;
  if (!mi_file_write(launch->screenshot, g_bytes_get_data(png, NULL), g_bytes_get_size(png),
                     &error)) {
    fprintf(stderr, "michelo: %s\n", error->message);
    launch->status = STATUS_FAILED;
  }
  gtk_window_destroy(GTK_WINDOW(launch->window));
  return G_SOURCE_REMOVE;
}

static void on_activate(GtkApplication *application, Launch *launch) {
  g_set_weak_pointer(&launch->window, mi_window_new(application));
  MiDocument *document = mi_window_get_document(launch->window);
  if (!launch->screenshot)
    mi_guard_install(launch->window);
  g_autoptr(GPtrArray) keys = mi_settings_keys(launch->overrides);
  if (launch->lesson)
    mi_document_start_lesson(document, launch->lesson, MAX(launch->step, 1) - 1);
  mi_recent_expect(document, (const char *const *)launch->paths);
  if (launch->example || launch->paths || keys->len > 0)
    mi_document_open(document, launch->example, (const char *const *)launch->paths,
                     launch->overrides);
  const char *view = launch->view      ? mi_pages_find_view(launch->view)
                     : launch->example ? launch->example->view
                                       : NULL;
  if (view)
    g_action_group_activate_action(G_ACTION_GROUP(launch->window), "view",
                                   g_variant_new_string(view));
  if (!launch->start && !launch->screenshot)
    mi_import_offer(GTK_WINDOW(launch->window), (const char *const *)launch->paths);
  if (launch->present)
    g_action_group_activate_action(G_ACTION_GROUP(launch->window), "present", NULL);
  if (launch->start)
    mi_document_reconstruct(document);
  if (launch->screenshot)
    g_timeout_add(CHECK_INTERVAL_MS, save_screenshot_when_settled, launch);
  gtk_window_present(GTK_WINDOW(launch->window));
  if (launch->paths)
    mi_portal_warn_of_lone_files(GTK_WIDGET(launch->window), (const char *const *)launch->paths);
}

static gboolean take_setting(const char *flag, const char *text, gpointer data, GError **error) {
  Launch *launch = data;
  g_autoptr(GPtrArray) known = mi_study_all_settings(NULL);
  const MiSetting *setting = mi_setting_list_find(known, flag + 2);
  mi_settings_set(launch->overrides, setting->key, text ? text : "true");
  const char *path = mi_settings_path(launch->overrides, setting);
  g_autofree char *absolute = path ? g_canonicalize_filename(path, NULL) : NULL;
  if (absolute)
    mi_settings_set(launch->overrides, setting->key, absolute);
  return TRUE;
}

static GOptionGroup *new_study_options(Launch *launch) {
  GOptionGroup *group = g_option_group_new("study", _("The study's settings, as in michelo-cli:"),
                                           _("Show the flags that set up a study"), launch, NULL);
  g_autoptr(GPtrArray) known = mi_study_all_settings(NULL);
  for (guint i = 0; i < known->len; i++) {
    const MiSetting *setting = known->pdata[i];
    int flags = setting->kind == MI_SETTING_SWITCH ? G_OPTION_FLAG_NO_ARG : G_OPTION_FLAG_FILENAME;
    GOptionEntry entries[] = {
        {setting->key, 0, flags, G_OPTION_ARG_CALLBACK, take_setting, setting->label},
        G_OPTION_ENTRY_NULL,
    };
    g_option_group_add_entries(group, entries);
  }
  return group;
}

static gboolean parse_command_line(Launch *launch, GStrv *words, GError **error) {
  const GOptionEntry entries[] = {
      {"example", 0, 0, G_OPTION_ARG_STRING, &launch->example_name,
       N_("Open a built-in example or lesson, such as pet, ct or sinusoid"), "NAME"},
      {"step", 0, 0, G_OPTION_ARG_INT, &launch->step, N_("Begin that lesson at this step"), "N"},
      {"present", 0, 0, G_OPTION_ARG_NONE, &launch->present, N_("Fill the screen, in large type")},
      {"start", 0, 0, G_OPTION_ARG_NONE, &launch->start, N_("Press Reconstruct")},
      {"view", 0, 0, G_OPTION_ARG_STRING, &launch->view,
       N_("Show image, data, both, scanner, simulation, projectors, em or acquisition"), "NAME"},
      {"screenshot", 0, 0, G_OPTION_ARG_FILENAME, &launch->screenshot,
       N_("Save the window once it is idle, and quit"), "OUT.png"},
      {"version", 0, 0, G_OPTION_ARG_NONE, &launch->version, N_("Print the version")},
      {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &launch->paths, NULL, "[FILE...]"},
      G_OPTION_ENTRY_NULL,
  };
  g_autoptr(GOptionContext) context = g_option_context_new(NULL);
  g_option_context_add_main_entries(context, entries, NULL);
  g_option_context_add_group(context, new_study_options(launch));
  if (!g_option_context_parse_strv(context, words, error))
    return FALSE;
  for (guint i = 0; launch->paths && launch->paths[i]; i++) {
    g_autofree char *given = launch->paths[i];
    g_autoptr(GFile) file = g_file_new_for_commandline_arg(given);
    launch->paths[i] = g_strdup(g_file_peek_path(file) ? g_file_peek_path(file) : given);
  }
  if (launch->view && !mi_pages_find_view(launch->view))
    return mi_fail(error, MI_ERROR_SETTING, _("There is no view “%s”. The views are: %s."),
                   launch->view, VIEWS);
  if (launch->example_name && g_strv_contains(mi_lesson_names, launch->example_name))
    return (launch->lesson = mi_lesson_read(launch->example_name, error)) != NULL;
  if (launch->step != 0)
    return mi_fail(error, MI_ERROR_SETTING, _("--step needs a built-in lesson (--example)."));
  return !launch->example_name || (launch->example = mi_example_find(launch->example_name, error));
}

int main(int argc, char **argv) {
  g_autoptr(MiSettings) overrides = mi_settings_new();
  static Launch launch;
  launch.overrides = overrides;
  g_auto(GStrv) words = g_strdupv(argv);
  g_autoptr(GError) error = NULL;
  setlocale(LC_ALL, "");
  mi_translation_init();
  if (!parse_command_line(&launch, &words, &error)) {
    fprintf(stderr, "michelo: %s\n", error->message);
    return STATUS_USAGE;
  }
  if (launch.version)
    return puts("michelo " MI_VERSION) < 0;
  g_autoptr(GtkApplication) application = mi_application_new();
  g_signal_connect(application, "activate", G_CALLBACK(on_activate), &launch);
  int status = g_application_run(G_APPLICATION(application), 1, argv);
  return status != 0 ? status : launch.status;
}
