#include "app/application.h"

#include "app/remember/preferences.h"
#include "app/shortcuts.h"
#include "base/error.h"

static void show_about(GSimpleAction *action, GVariant *parameter, gpointer application) {
  adw_show_about_window(gtk_application_get_active_window(application), "application-name",
                        "Michelo", "application-icon", MI_APP_ID, "version", MI_VERSION, "comments",
                        _("PET and CT reconstruction that you can watch"), "developer-name",
                        _("The Michelo authors"), "license-type", GTK_LICENSE_MIT_X11, NULL);
}

static void quit(GSimpleAction *action, GVariant *parameter, gpointer application) {
  g_autoptr(GList) windows = g_list_copy(gtk_application_get_windows(application));
  for (const GList *link = windows; link; link = link->next)
    gtk_window_close(link->data);
}

static void on_startup(GtkApplication *application) {
  static const GActionEntry actions[] = {{"about", show_about}, {"quit", quit}};
  g_action_map_add_action_entries(G_ACTION_MAP(application), actions, G_N_ELEMENTS(actions),
                                  application);
  mi_shortcuts_install(application);
  gtk_icon_theme_add_resource_path(gtk_icon_theme_get_for_display(gdk_display_get_default()),
                                   "/org/michelo/Michelo/data/icons");
  gtk_window_set_default_icon_name(MI_APP_ID);
}

GtkApplication *mi_application_new(void) {
  g_set_application_name("Michelo");
  // libadwaita finds style.css under the resource path.
  GtkApplication *application = g_object_new(ADW_TYPE_APPLICATION, "application-id", MI_APP_ID,
                                             "flags", G_APPLICATION_NON_UNIQUE, NULL);
  g_application_set_resource_base_path(G_APPLICATION(application), "/org/michelo/Michelo/ui");
  g_signal_connect(application, "startup", G_CALLBACK(on_startup), NULL);
  g_signal_connect(application, "shutdown", mi_preferences_flush, NULL);
  return application;
}
