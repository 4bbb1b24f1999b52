#include "app/screens/audit.h"

#include "app/shortcuts.h"

#include <adwaita.h>

// A desktop keeps a bar for itself.
#define DESKTOP_BAR 32
#define MOST_TAB_STOPS 1000

static void collect(GtkWidget *widget, GPtrArray *widgets) {
  g_ptr_array_add(widgets, widget);
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    collect(child, widgets);
}

GPtrArray *mi_descendants(GtkWidget *root) {
  GPtrArray *widgets = g_ptr_array_new();
  collect(root, widgets);
  return widgets;
}

static void complain(GString *report, GtkWidget *widget, const char *complaint) {
  g_string_append_printf(report, "%s:", complaint);
  for (int depth = 0; widget && depth < 5; depth++, widget = gtk_widget_get_parent(widget))
    g_string_append_printf(report, depth > 0 ? " < %s" : " %s", gtk_widget_get_name(widget));
  g_string_append_c(report, '\n');
}

// The window's own buttons have the desktop's keys, and are not ours to name.
static gboolean is_part_of_another(GtkWidget *widget) {
  const GType wholes[] = {GTK_TYPE_MENU_BUTTON, GTK_TYPE_DROP_DOWN, GTK_TYPE_SPIN_BUTTON,
                          GTK_TYPE_ENTRY,       GTK_TYPE_SCROLLBAR, GTK_TYPE_WINDOW_CONTROLS};
  for (GtkWidget *above = gtk_widget_get_parent(widget); above && !GTK_IS_NATIVE(above);
       above = gtk_widget_get_parent(above))
    for (gsize i = 0; i < G_N_ELEMENTS(wholes); i++)
      if (g_type_is_a(G_OBJECT_TYPE(above), wholes[i]))
        return TRUE;
  return FALSE;
}

static gboolean is_ours(GtkWidget *widget) {
  return g_str_has_prefix(G_OBJECT_TYPE_NAME(widget), "Mi");
}

static gboolean is_control(GtkWidget *widget) {
  if (GTK_IS_POPOVER(widget) || is_part_of_another(widget))
    return FALSE;
  if (GTK_IS_LIST_BOX_ROW(widget))
    return gtk_list_box_row_get_activatable(GTK_LIST_BOX_ROW(widget));
  return GTK_IS_BUTTON(widget) || GTK_IS_CHECK_BUTTON(widget) || GTK_IS_MENU_BUTTON(widget) ||
         GTK_IS_DROP_DOWN(widget) || GTK_IS_EDITABLE(widget) || GTK_IS_RANGE(widget) ||
         GTK_IS_SWITCH(widget) || GTK_IS_EXPANDER(widget) ||
         (is_ours(widget) && gtk_widget_get_focusable(widget));
}

static gboolean has_name(GtkWidget *widget) {
  GtkAccessible *accessible =
      GTK_ACCESSIBLE(GTK_IS_DROP_DOWN(widget) ? gtk_widget_get_first_child(widget) : widget);
  if (gtk_test_accessible_has_relation(accessible, GTK_ACCESSIBLE_RELATION_LABELLED_BY))
    return TRUE;
  if (!gtk_test_accessible_has_property(accessible, GTK_ACCESSIBLE_PROPERTY_LABEL))
    return FALSE;
  g_autofree char *unless_empty =
      gtk_test_accessible_check_property(accessible, GTK_ACCESSIBLE_PROPERTY_LABEL, "");
  return unless_empty != NULL;
}

static gboolean is_cut_short(GtkWidget *widget) {
  if (!GTK_IS_LABEL(widget) || !pango_layout_is_ellipsized(gtk_label_get_layout(GTK_LABEL(widget))))
    return FALSE;
  for (; widget; widget = gtk_widget_get_parent(widget))
    if (gtk_widget_get_has_tooltip(widget))
      return FALSE;
  return TRUE;
}

// The widgets that Tab stops on, with all that hold them.
static GHashTable *press_tab_round(GtkWidget *root) {
  GtkRoot *window = gtk_widget_get_root(root);
  GHashTable *reached = g_hash_table_new(NULL, NULL);
  g_autoptr(GHashTable) stops = g_hash_table_new(NULL, NULL);
  GtkWidget *before = gtk_root_get_focus(window);
  gtk_root_set_focus(window, NULL);
  for (int i = 0; i < MOST_TAB_STOPS && gtk_widget_child_focus(root, GTK_DIR_TAB_FORWARD) &&
                  g_hash_table_add(stops, gtk_root_get_focus(window));
       i++)
    for (GtkWidget *widget = gtk_root_get_focus(window); widget;
         widget = gtk_widget_get_parent(widget))
      g_hash_table_add(reached, widget);
  gtk_root_set_focus(window, before);
  return reached;
}

// Tab stops on one button of a radio group, and the arrows lead to the others.
static gboolean is_reached(GtkWidget *widget, GHashTable *reached) {
  gboolean is_radio =
      GTK_IS_CHECK_BUTTON(widget) &&
      g_str_equal(gtk_widget_get_css_name(gtk_widget_get_first_child(widget)), "radio");
  return g_hash_table_contains(reached, is_radio ? gtk_widget_get_parent(widget) : widget);
}

GHashTable *mi_listed_keys(void) {
  static GHashTable *keys;
  if (keys)
    return keys;
  keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  GtkWindow *list = mi_shortcuts_window_new();
  g_autoptr(GPtrArray) widgets = mi_descendants(GTK_WIDGET(list));
  for (guint i = 0; i < widgets->len; i++) {
    if (!GTK_IS_SHORTCUT_LABEL(widgets->pdata[i]))
      continue;
    const char *shown = gtk_shortcut_label_get_accelerator(widgets->pdata[i]);
    g_auto(GStrv) choices = g_strsplit(shown ? shown : "", " ", -1);
    for (char **choice = choices; *choice; choice++) {
      guint key = 0;
      GdkModifierType held = 0;
      g_assert_true(gtk_accelerator_parse(*choice, &key, &held));
      g_hash_table_add(keys, gtk_accelerator_name(key, held));
    }
  }
  gtk_window_destroy(list);
  return keys;
}

// The keypad's keys, and the shifted minus, only double others.
static void check_keys(GString *report, GtkWidget *widget, GListModel *shortcuts) {
  for (guint i = 0; i < g_list_model_get_n_items(shortcuts); i++) {
    g_autoptr(GtkShortcut) shortcut = g_list_model_get_item(shortcuts, i);
    g_autofree char *text = gtk_shortcut_trigger_to_string(gtk_shortcut_get_trigger(shortcut));
    g_auto(GStrv) keys = g_strsplit(text, "|", -1);
    for (char **key = keys; *key; key++)
      if (!g_hash_table_contains(mi_listed_keys(), *key) && !g_str_has_prefix(*key, "KP_") &&
          !g_str_equal(*key, "underscore")) {
        g_string_append_printf(report, "%s ", *key);
        complain(report, widget, "is not in the shortcuts window");
      }
  }
}

// Only these kinds of widget bring no keys of GTK's own.
static void check_shortcuts(GString *report, GtkWidget *widget) {
  if (G_OBJECT_TYPE(widget) != GTK_TYPE_BOX &&
      (!is_ours(widget) || GTK_IS_WINDOW(widget) || GTK_IS_LIST_BOX_ROW(widget)))
    return;
  g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(widget);
  for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
    g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
    if (GTK_IS_SHORTCUT_CONTROLLER(controller))
      check_keys(report, widget, G_LIST_MODEL(controller));
  }
}

static void check_size(GString *report, GtkWidget *root) {
  int width = 0, height = 0;
  gtk_widget_measure(root, GTK_ORIENTATION_HORIZONTAL, -1, &width, NULL, NULL, NULL);
  gtk_widget_measure(root, GTK_ORIENTATION_VERTICAL,
                     MAX(width, gtk_widget_get_allocated_width(root)), &height, NULL, NULL, NULL);
  if (width > MI_SMALL_WIDTH || height > MI_SMALL_HEIGHT - DESKTOP_BAR)
    g_string_append_printf(report, "needs %d × %d pixels\n", width, height);
}

char *mi_audit(GtkWidget *root) {
  GString *report = g_string_new("");
  check_size(report, root);
  g_autoptr(GHashTable) reached = press_tab_round(root);
  g_autoptr(GPtrArray) widgets = mi_descendants(root);
  for (guint i = 0; i < widgets->len; i++) {
    GtkWidget *widget = widgets->pdata[i];
    if (!gtk_widget_get_mapped(widget))
      continue;
    if (is_control(widget) && !has_name(widget))
      complain(report, widget, "has no name");
    if (is_control(widget) && gtk_widget_is_sensitive(widget) && !is_reached(widget, reached))
      complain(report, widget, "Tab does not reach");
    if (is_cut_short(widget))
      complain(report, widget, "is cut short");
    check_shortcuts(report, widget);
  }
  return g_string_free(report, FALSE);
}
