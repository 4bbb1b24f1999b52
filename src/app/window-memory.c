// What the window remembers: its size, its sidebar, the last folder and the recent files.
#include "app/controls.h"
#include "app/remember/preferences.h"
#include "app/remember/recent-list.h"
#include "app/remember/recent.h"
#include "app/window-private.h"
#include "render/choose-file.h"

// The height that a desktop keeps for itself.
#define DESKTOP_BAR 32

static void open_recent(GSimpleAction *action, GVariant *parameter, gpointer window) {
  const char *paths[] = {g_variant_get_bytestring(parameter), NULL};
  g_autoptr(GPtrArray) files = mi_recent_files();
  for (guint i = 0; i < files->len; i++) {
    const MiRecentFile *file = files->pdata[i];
    if (g_str_equal(file->path, paths[0])) {
      mi_recent_expect(MI_WINDOW(window)->document, paths);
      mi_document_open(MI_WINDOW(window)->document, NULL, paths, file->companions);
    }
  }
}

static void forget_recent(GSimpleAction *action, GVariant *path, gpointer window) {
  mi_recent_forget(g_variant_get_bytestring(path));
}

static void remember_folder(const char *folder) {
  mi_preference_set(MI_PREFERENCE_FOLDER, "^ay", folder);
}

static void restore_folder(void) {
  g_autofree char *folder = NULL;
  mi_preference_get(MI_PREFERENCE_FOLDER, "^ay", &folder);
  mi_choose_start_in(folder && *folder ? folder : NULL, remember_folder);
}

// Otherwise the sidebar is hidden for want of room, which is not the user's choice.
static gboolean has_room_for_sidebar(MiWindow *self) {
  return !self->in_lesson && !self->presenting && !adw_flap_get_folded(self->flap);
}

static void remember_sidebar(MiWindow *self) {
  if (has_room_for_sidebar(self))
    mi_preference_set(MI_PREFERENCE_SIDEBAR, "b", adw_flap_get_reveal_flap(self->flap));
}

void mi_window_reset_sidebar(MiWindow *self) {
  gboolean wanted = TRUE;
  mi_preference_get(MI_PREFERENCE_SIDEBAR, "b", &wanted);
  adw_flap_set_reveal_flap(self->flap, wanted && has_room_for_sidebar(self));
}

// All zeros where no screen is known.
static GdkRectangle largest_screen(GtkWindow *window) {
  GListModel *monitors = gdk_display_get_monitors(gtk_widget_get_display(GTK_WIDGET(window)));
  GdkRectangle largest = {0};
  for (guint i = 0; i < g_list_model_get_n_items(monitors); i++) {
    g_autoptr(GdkMonitor) monitor = g_list_model_get_item(monitors, i);
    GdkRectangle screen;
    gdk_monitor_get_geometry(monitor, &screen);
    if (screen.width > largest.width)
      largest = screen;
  }
  return largest;
}

static void maximize_after_frame(GtkWindow *window, GdkFrameClock *clock) {
  g_signal_handlers_disconnect_by_func(clock, maximize_after_frame, window);
  gtk_window_maximize(window);
}

static void await_first_frame(GtkWidget *window) {
  MI_FOLLOW(gtk_widget_get_frame_clock(window), "after-paint", maximize_after_frame, window);
}

// Weston 10 disconnects a client whose window is maximised before its first frame.
static void maximize(GtkWindow *window) {
  GdkDisplay *display = gtk_widget_get_display(GTK_WIDGET(window));
  if (g_str_equal(G_OBJECT_TYPE_NAME(display), "GdkWaylandDisplay"))
    g_signal_connect(window, "map", G_CALLBACK(await_first_frame), NULL);
  else
    gtk_window_maximize(window);
}

// The size may be that of a larger screen. Wayland leaves such a window hanging over the edge.
static void restore_size(GtkWindow *window) {
  int width = 0, height = 0;
  gtk_window_get_default_size(window, &width, &height);
  mi_preference_get(MI_PREFERENCE_WIDTH, "i", &width);
  mi_preference_get(MI_PREFERENCE_HEIGHT, "i", &height);
  gboolean maximized = FALSE;
  mi_preference_get(MI_PREFERENCE_MAXIMIZED, "b", &maximized);
  GdkRectangle screen = largest_screen(window);
  if (screen.height > DESKTOP_BAR &&
      (width >= screen.width || height >= screen.height - DESKTOP_BAR)) {
    width = MIN(width, screen.width);
    height = MIN(height, screen.height - DESKTOP_BAR);
    maximized = TRUE;
  }
  gtk_window_set_default_size(window, width, height);
  if (maximized)
    maximize(window);
}

static void remember_maximized(GtkWindow *window) {
  mi_preference_set(MI_PREFERENCE_MAXIMIZED, "b", gtk_window_is_maximized(window));
}

// The default size follows the window only while that is neither maximised nor full screen.
static void remember_size(GtkWindow *window) {
  int width = 0, height = 0;
  gtk_window_get_default_size(window, &width, &height);
  if (MIN(width, height) < 1 || MAX(width, height) > MI_PREFERENCE_LARGEST_SIZE)
    return;
  mi_preference_set(MI_PREFERENCE_WIDTH, "i", width);
  mi_preference_set(MI_PREFERENCE_HEIGHT, "i", height);
}

void mi_window_add_memory(MiWindow *self) {
  static const GActionEntry entries[] = {
      {"open-recent", open_recent, "ay"},
      {"forget-recent", forget_recent, "ay"},
  };
  g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
  mi_recent_follow(self->document);
  mi_recent_fill_menu(self->recent_menu);
  restore_folder();
  restore_size(GTK_WINDOW(self));
  mi_window_reset_sidebar(self);
  g_signal_connect(self, "notify::maximized", G_CALLBACK(remember_maximized), NULL);
  g_signal_connect(self, "notify::default-width", G_CALLBACK(remember_size), NULL);
  g_signal_connect(self, "notify::default-height", G_CALLBACK(remember_size), NULL);
  MI_FOLLOW(self->flap, "notify::reveal-flap", remember_sidebar, self);
  MI_FOLLOW(self->flap, "notify::folded", mi_window_reset_sidebar, self);
}
