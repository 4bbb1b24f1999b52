// A file, chosen in a dialog, dropped on its row, or picked from the presets.
#include "app/controls.h"
#include "app/sidebar/editors.h"
#include "render/choose-file.h"
#include "study/ct/scan.h"
#include "study/ct/settings.h"
#include "study/pet/scan.h"
#include "study/pet/settings.h"
#include "study/simulate/settings.h"

enum {
  NAME,
  CLEAR,
};

static void take_path(GtkWidget *row, const char *const *paths) {
  mi_setting_row_commit(MI_SETTING_ROW(row), paths[0]);
}

static void on_choose(MiSettingRow *row) {
  mi_choose_to_open(GTK_WIDGET(row), _(row->setting->label), FALSE, take_path);
}

static void on_clear(MiSettingRow *row) {
  mi_setting_row_commit(row, NULL);
}

static void on_preset(GSimpleAction *action, GVariant *name, gpointer row) {
  mi_setting_row_commit(row, g_variant_get_string(name, NULL));
}

static GtkWidget *build_presets(MiSettingRow *row) {
  g_object_unref(
      mi_widget_add_actions(GTK_WIDGET(row), "file", &(GActionEntry){"preset", on_preset, "s"}, 1));
  g_autoptr(GMenu) menu = g_menu_new();
  const MiChoice *choice = NULL;
  for (guint i = 0; (choice = mi_setting_choice(row->setting, i)); i++)
    mi_menu_append(menu, _(choice->label), "file.preset", g_variant_new_string(choice->name));
  GtkWidget *button =
      g_object_new(GTK_TYPE_MENU_BUTTON, "menu-model", menu, "tooltip-text", _("Presets"), NULL);
  mi_setting_row_name_control(row, button, _("presets"));
  return button;
}

static GtkWidget *build_file(MiSettingRow *row) {
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
  gtk_widget_add_css_class(box, "linked");
  row->parts[NAME] = g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_MIDDLE,
                                  "max-width-chars", 18, NULL);
  GtkWidget *choose = g_object_new(GTK_TYPE_BUTTON, "child", row->parts[NAME], NULL);
  mi_setting_row_name_control(row, choose, NULL);
  g_signal_connect_swapped(choose, "clicked", G_CALLBACK(on_choose), row);
  gtk_box_append(GTK_BOX(box), choose);
  if (mi_setting_choice(row->setting, 0))
    gtk_box_append(GTK_BOX(box), build_presets(row));

  row->parts[CLEAR] = g_object_new(GTK_TYPE_BUTTON, "icon-name", "edit-clear-symbolic",
                                   "tooltip-text", _("Do not use this file"), NULL);
  mi_setting_row_name_control(row, row->parts[CLEAR], _("clear"));
  g_signal_connect_swapped(row->parts[CLEAR], "clicked", G_CALLBACK(on_clear), row);
  gtk_box_append(GTK_BOX(box), row->parts[CLEAR]);
  mi_accept_drops(GTK_WIDGET(row), take_path);
  return box;
}

// What the button says while no file is chosen.
static const char *describe_absence(MiSettingRow *row) {
  const MiScan *scan = row->form ? NULL : mi_document_get_scan(row->document);
  if (!scan)
    return _("Choose…");
  const MiPetScan *pet = row->setting == &mi_pet_scanner ? mi_pet_scan(scan) : NULL;
  const MiCtScan *ct = row->setting == &mi_ct_setting_geometry ? mi_ct_scan_from(scan) : NULL;
  gboolean has_geometry = ct && ct->geometry && !ct->geometry_missing;
  if (((pet && pet->scanner) || has_geometry) && mi_study_is_simulated(scan->settings))
    return _("Simulated");
  if ((pet && pet->scanner) || (has_geometry && ct->described && ct->described->cameras))
    return _("From the data");
  if ((pet && pet->events && pet->events->ends) || has_geometry)
    return _("Not needed");
  return _("Choose…");
}

static void refresh_file(MiSettingRow *row) {
  const char *chosen = mi_setting_row_chosen(row);
  const char *text = chosen ? chosen : mi_setting_row_automatic(row);
  int preset = mi_setting_find_choice(row->setting, text);
  g_autofree char *name = !text ? g_strdup(describe_absence(row))
                          : preset >= 0
                              ? g_strdup(_(mi_setting_choice(row->setting, preset)->label))
                              : g_filename_display_basename(text);
  g_autofree char *whole = text && preset < 0 ? g_filename_display_name(text) : NULL;
  gtk_label_set_text(GTK_LABEL(row->parts[NAME]), name);
  gtk_widget_set_tooltip_text(gtk_widget_get_parent(row->parts[NAME]), whole);
  gtk_widget_set_visible(row->parts[CLEAR], chosen != NULL);
}

const MiEditor mi_file_editor = {build_file, refresh_file};
