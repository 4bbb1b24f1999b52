#include "app/import/dialog-parts.h"

#include "app/sidebar/setting-row.h"
#include "app/wording.h"

void mi_dialog_show_facts(GtkGrid *grid, const MiFacts *facts) {
  while (gtk_widget_get_first_child(GTK_WIDGET(grid)))
    gtk_grid_remove_row(grid, 0);
  for (guint i = 0; i < facts->lines->len; i++) {
    const MiFact *fact = &g_array_index(facts->lines, MiFact, i);
    for (guint side = 0; side < 2; side++) {
      g_autofree char *text = g_utf8_make_valid(side == 0 ? fact->label : fact->text, -1);
      GtkWidget *label =
          g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "yalign", 0.0, "wrap",
                       side == 1, "wrap-mode", PANGO_WRAP_WORD_CHAR, "hexpand", side == 1, NULL);
      if (side == 0)
        gtk_widget_add_css_class(label, "dim-label");
      gtk_grid_attach(grid, label, (int)side, (int)i, 1, 1);
    }
  }
}

void mi_dialog_show_message(GtkLabel *label, const GError *error, const GPtrArray *notes) {
  g_autoptr(GString) text = g_string_new(error ? error->message : "");
  for (guint i = 0; notes && i < notes->len; i++)
    if (!error || !g_str_equal(error->message, notes->pdata[i]))
      g_string_append_printf(text, text->len > 0 ? "\n\n%s" : "%s", (const char *)notes->pdata[i]);
  g_autofree char *plain = mi_without_flags(text->str);
  gtk_label_set_text(label, plain);
  gtk_widget_set_css_classes(GTK_WIDGET(label),
                             (const char *[]){"notes", error ? "blocked" : NULL, NULL});
  gtk_widget_set_visible(GTK_WIDGET(label), text->len > 0);
}

void mi_dialog_refresh_rows(GtkListBox *list) {
  GtkListBoxRow *row = NULL;
  for (int i = 0; (row = gtk_list_box_get_row_at_index(list, i)); i++)
    mi_setting_row_refresh(MI_SETTING_ROW(row));
}

void mi_dialog_present(GtkWindow *dialog, GtkWindow *parent) {
  GtkEventController *keys = gtk_shortcut_controller_new();
  gtk_shortcut_controller_add_shortcut(GTK_SHORTCUT_CONTROLLER(keys),
                                       gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_Escape, 0),
                                                        gtk_named_action_new("window.close")));
  gtk_widget_add_controller(GTK_WIDGET(dialog), keys);
  if (gtk_widget_has_css_class(GTK_WIDGET(parent), "uncomposited"))
    gtk_widget_add_css_class(GTK_WIDGET(dialog), "uncomposited");
  gtk_window_set_transient_for(dialog, parent);
  gtk_window_set_destroy_with_parent(dialog, TRUE);
  gtk_window_present(dialog);
}
