// Switches, and lists to choose from.
#include "app/controls.h"
#include "app/device/chooser.h"
#include "app/device/chosen.h"
#include "app/sidebar/editors.h"

static const char *value_in_force(MiSettingRow *row) {
  const char *chosen = mi_setting_row_chosen(row);
  return chosen ? chosen : mi_setting_row_automatic(row);
}

static void on_switched(MiSettingRow *row) {
  mi_setting_row_commit(row, gtk_switch_get_active(GTK_SWITCH(row->control)) ? "true" : "false");
}

static GtkWidget *build_switch(MiSettingRow *row) {
  GtkWidget *control = gtk_switch_new();
  mi_setting_row_name_control(row, control, NULL);
  g_signal_connect_swapped(control, "notify::active", G_CALLBACK(on_switched), row);
  return control;
}

static void refresh_switch(MiSettingRow *row) {
  gtk_switch_set_active(GTK_SWITCH(row->control), g_strcmp0(value_in_force(row), "true") == 0);
}

const MiEditor mi_switch_editor = {build_switch, refresh_switch};

static void set_up_item(GtkListItemFactory *factory, GtkListItem *item, gpointer shortened) {
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, NULL);
  if (shortened)
    g_object_set(label, "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars", 20, NULL);
  gtk_list_item_set_child(item, label);
}

static void bind_item(GtkListItemFactory *factory, GtkListItem *item) {
  gtk_label_set_text(GTK_LABEL(gtk_list_item_get_child(item)),
                     gtk_string_object_get_string(gtk_list_item_get_item(item)));
}

static GtkListItemFactory *new_factory(gboolean shortened) {
  GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
  g_signal_connect(factory, "setup", G_CALLBACK(set_up_item), shortened ? factory : NULL);
  g_signal_connect(factory, "bind", G_CALLBACK(bind_item), NULL);
  return factory;
}

// Long names are shortened on the button, so that they do not widen the sidebar, and whole in the
// list.
static GtkWidget *new_drop_down(MiSettingRow *row, GtkStringList *names, GCallback on_selected) {
  GtkWidget *control = gtk_drop_down_new(G_LIST_MODEL(names), NULL);
  g_autoptr(GtkListItemFactory) on_button = new_factory(TRUE);
  g_autoptr(GtkListItemFactory) in_list = new_factory(FALSE);
  g_object_set(control, "factory", on_button, "list-factory", in_list, NULL);
  mi_name_drop_down(GTK_DROP_DOWN(control), _(row->setting->label));
  g_signal_connect_swapped(control, "notify::selected", on_selected, row);
  return control;
}

// A setting without a default is offered as "Automatic" too, which stands first.
static guint first_choice(const MiSettingRow *row) {
  return row->setting->fallback ? 0 : 1;
}

static void on_choice_selected(MiSettingRow *row) {
  guint selected = gtk_drop_down_get_selected(GTK_DROP_DOWN(row->control));
  const MiChoice *choice = selected < first_choice(row)
                               ? NULL
                               : mi_setting_choice(row->setting, selected - first_choice(row));
  mi_setting_row_commit(row, choice ? choice->name : NULL);
}

static GtkWidget *build_choice(MiSettingRow *row) {
  GtkStringList *names = gtk_string_list_new(NULL);
  if (first_choice(row) > 0)
    gtk_string_list_append(names, _("Automatic"));
  const MiChoice *choice = NULL;
  for (guint i = 0; (choice = mi_setting_choice(row->setting, i)); i++)
    gtk_string_list_append(names, _(choice->label));
  return new_drop_down(row, names, G_CALLBACK(on_choice_selected));
}

static void refresh_choice(MiSettingRow *row) {
  int index = mi_setting_find_choice(row->setting, value_in_force(row));
  gtk_drop_down_set_selected(GTK_DROP_DOWN(row->control),
                             index < 0 ? 0 : index + first_choice(row));
}

const MiEditor mi_choice_editor = {build_choice, refresh_choice};

static GtkWidget *build_device(MiSettingRow *row) {
  row->parts[0] =
      g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars", 20, NULL);
  GtkWidget *popover =
      g_object_new(GTK_TYPE_POPOVER, "child", mi_device_chooser_new(row->document), NULL);
  GtkWidget *button = g_object_new(GTK_TYPE_MENU_BUTTON, "child", row->parts[0],
                                   "always-show-arrow", TRUE, "popover", popover, NULL);
  mi_setting_row_name_control(row, button, NULL);
  MI_FOLLOW(mi_document_get_renderer(row->document), "status-changed", mi_setting_row_refresh, row);
  return button;
}

static void refresh_device(MiSettingRow *row) {
  g_autoptr(GPtrArray) devices = mi_chosen_devices(row->document);
  g_autofree char *summary = mi_devices_summarise(devices);
  const MiDevice *only = devices && devices->len == 1 ? devices->pdata[0] : NULL;
  gtk_label_set_text(GTK_LABEL(row->parts[0]), only                              ? only->name
                                               : mi_known_devices(row->document) ? summary
                                                                                 : _("Starting…"));
}

const MiEditor mi_device_editor = {build_device, refresh_device};
