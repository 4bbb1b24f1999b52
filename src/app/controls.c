#include "app/controls.h"

#include "base/error.h"

void mi_name_control(gpointer widget, const char *name) {
  gtk_accessible_update_property(widget, GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
}

static void name_inner_button(GtkDropDown *list, GParamSpec *property, const char *name) {
  GtkStringObject *choice = gtk_drop_down_get_selected_item(list);
  g_autofree char *text =
      g_strjoin(": ", name, choice ? gtk_string_object_get_string(choice) : NULL, NULL);
  mi_name_control(gtk_widget_get_first_child(GTK_WIDGET(list)), text);
}

void mi_name_drop_down(GtkDropDown *list, const char *name) {
  mi_name_control(list, name);
  name_inner_button(list, NULL, name);
  g_signal_connect(list, "notify::selected-item", G_CALLBACK(name_inner_button), (gpointer)name);
}

GtkWidget *mi_icon_button_new(GType type, const char *icon, const char *name) {
  GtkWidget *button = g_object_new(type, "icon-name", icon, "tooltip-text", name, "has-frame",
                                   FALSE, "valign", GTK_ALIGN_CENTER, NULL);
  mi_name_control(button, name);
  return button;
}

GtkWidget *mi_short_label_new(const char *text) {
  return g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "hexpand", TRUE, "ellipsize",
                      PANGO_ELLIPSIZE_MIDDLE, "max-width-chars", 36, NULL);
}

GtkWidget *mi_link_row_new(const char *title, const char *subtitle) {
  g_autofree char *title_markup = g_markup_escape_text(title, -1);
  g_autofree char *subtitle_markup = g_markup_escape_text(subtitle, -1);
  return g_object_new(ADW_TYPE_ACTION_ROW, "title", title_markup, "subtitle", subtitle_markup,
                      "activatable", TRUE, NULL);
}

void mi_menu_append(GMenu *menu, const char *text, const char *action, GVariant *target) {
  g_autoptr(GString) label = g_string_new(text);
  g_string_replace(label, "_", "__", 0);
  g_autoptr(GMenuItem) item = g_menu_item_new(label->str, NULL);
  g_menu_item_set_action_and_target_value(item, action, target);
  g_menu_append_item(menu, item);
}

void mi_list_box_clear(GtkListBox *list) {
  for (GtkListBoxRow *row = NULL; (row = gtk_list_box_get_row_at_index(list, 0));)
    gtk_list_box_remove(list, GTK_WIDGET(row));
}

GActionMap *mi_widget_add_actions(GtkWidget *widget, const char *prefix,
                                  const GActionEntry *entries, guint count) {
  GActionMap *actions = G_ACTION_MAP(g_simple_action_group_new());
  g_action_map_add_action_entries(actions, entries, (int)count, widget);
  gtk_widget_insert_action_group(widget, prefix, G_ACTION_GROUP(actions));
  return actions;
}

void mi_actions_set_state(GActionMap *actions, const char *name, GVariant *state) {
  g_simple_action_set_state(G_SIMPLE_ACTION(g_action_map_lookup_action(actions, name)), state);
}

void mi_actions_set_enabled(GActionMap *actions, const char *name, gboolean enabled) {
  g_simple_action_set_enabled(G_SIMPLE_ACTION(g_action_map_lookup_action(actions, name)), enabled);
}

AdwMessageDialog *mi_discard_dialog_new(GtkWindow *parent, const char *losses) {
  AdwMessageDialog *dialog =
      ADW_MESSAGE_DIALOG(adw_message_dialog_new(parent, _("Discard Unsaved Work?"), losses));
  adw_message_dialog_add_responses(dialog, "cancel", _("_Cancel"), "discard", _("_Discard"), NULL);
  adw_message_dialog_set_response_appearance(dialog, "discard", ADW_RESPONSE_DESTRUCTIVE);
  adw_message_dialog_set_close_response(dialog, "cancel");
  return dialog;
}
