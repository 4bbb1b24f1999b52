#include "app/screens/tour.h"

#include "app/screens/audit.h"
#include "render/plane-view.h"
#include "study/examples.h"

MiWindow *mi_tour_begin(void) {
  MiWindow *window = mi_test_window_new(NULL);
  // GNOME's own, so that the screens are laid out alike everywhere.
  g_object_set(gtk_settings_get_default(), "gtk-font-name", "Cantarell 11", NULL);
  gtk_window_set_default_size(GTK_WINDOW(window), MI_SMALL_WIDTH, MI_SMALL_HEIGHT);
  mi_test_settle(window);
  return window;
}

void mi_tour_open(MiWindow *window, const char *example, const char *const *settings) {
  MiDocument *document = mi_window_get_document(window);
  g_autoptr(MiSettings) chosen = mi_settings_new();
  for (; settings && *settings; settings += 2)
    mi_settings_set(chosen, settings[0], settings[1]);
  mi_document_reset(document);
  mi_document_open(document, example ? mi_example_find(example, NULL) : NULL, NULL, chosen);
  mi_test_settle(window);
  g_assert_cmpstr(mi_document_get_state(document)->load_failure, ==, NULL);
}

void mi_tour_set(MiWindow *window, const char *key, const char *text) {
  mi_document_set(mi_window_get_document(window), key, text);
  mi_test_settle(window);
}

void mi_tour_act(MiWindow *window, const char *action) {
  g_autofree char *name = NULL;
  g_autoptr(GVariant) target = NULL;
  g_assert_true(g_action_parse_detailed_name(action, &name, &target, NULL));
  g_autoptr(GPtrArray) widgets = mi_descendants(GTK_WIDGET(window));
  for (guint i = 0; i < widgets->len; i++)
    if (gtk_widget_get_mapped(widgets->pdata[i]) &&
        gtk_widget_activate_action_variant(widgets->pdata[i], name, target)) {
      mi_test_settle(window);
      return;
    }
  g_error("nothing on show has the action “%s”", action);
}

void mi_tour_press(MiWindow *window, gpointer root, const char *words) {
  GtkWidget *widget = mi_test_find_text(root, words);
  while (widget && !gtk_widget_get_focusable(widget))
    widget = gtk_widget_get_parent(widget);
  if (!widget)
    g_error("there is no “%s” to press", words);
  // A button's own activation waits for an animation.
  if (GTK_IS_BUTTON(widget))
    g_signal_emit_by_name(widget, "clicked");
  else
    g_assert_true(gtk_widget_activate(widget));
  mi_test_settle(window);
}

void mi_tour_pick(MiWindow *window, guint nth, double x, double y) {
  g_signal_emit_by_name(mi_test_find_type(window, MI_TYPE_PLANE_VIEW, nth), "pick", x, y);
  mi_test_settle(window);
}

void mi_tour_drag(MiWindow *window, guint nth, const double from[2], const double to[2]) {
  GtkWidget *view = mi_test_find_type(window, MI_TYPE_PLANE_VIEW, nth);
  g_signal_emit_by_name(view, "pick", from[0], from[1]);
  g_signal_emit_by_name(view, "drag", from[0], from[1], to[0], to[1], TRUE);
  mi_test_settle(window);
}

static gboolean is_laid_out(gpointer dialog) {
  return gtk_widget_get_mapped(dialog) && gtk_widget_get_width(dialog) > 0;
}

GtkWidget *mi_tour_dialog(MiWindow *window, gpointer parent) {
  g_autoptr(GList) windows = gtk_window_list_toplevels();
  for (const GList *link = windows; link; link = link->next)
    if (gtk_window_get_transient_for(link->data) == parent && gtk_widget_get_visible(link->data)) {
      mi_test_wait_until(is_laid_out, link->data);
      mi_test_settle(window);
      return link->data;
    }
  g_error("there is no dialog");
}
