// Typed values. An empty field stands for the automatic value, which it shows in grey.
#include "app/controls.h"
#include "app/sidebar/editors.h"

#include <string.h>

static guint count_fields(const MiSettingRow *row) {
  return MAX(row->setting->count, 1);
}

static gboolean is_text(const MiSettingRow *row) {
  return row->setting->kind == MI_SETTING_TEXT;
}

// One part for each field, with "" for those that `text` lacks.
static GStrv split_value(const MiSettingRow *row, const char *text) {
  g_auto(GStrv) given = g_strsplit(text ? text : "", ",", (int)count_fields(row));
  GStrv parts = g_new0(char *, count_fields(row) + 1);
  for (guint i = 0; i < count_fields(row); i++)
    parts[i] = g_strdup(i < g_strv_length(given) ? given[i] : "");
  return parts;
}

// NULL where every field is empty.
static char *read_fields(MiSettingRow *row) {
  g_auto(GStrv) parts = split_value(row, mi_setting_row_automatic(row));
  gboolean typed = FALSE;
  for (guint i = 0; i < count_fields(row); i++) {
    g_autofree char *text = g_strdup(gtk_editable_get_text(GTK_EDITABLE(row->parts[i])));
    if (*g_strstrip(text) == '\0')
      continue;
    typed = TRUE;
    g_free(parts[i]);
    parts[i] = g_strdup(is_text(row) ? text : g_strdelimit(text, ",", '.'));
  }
  return typed ? g_strjoinv(",", parts) : NULL;
}

static gboolean mark_validity(MiSettingRow *row, const char *text) {
  gboolean valid = !text || mi_setting_check(row->setting, text, NULL);
  for (guint i = 0; i < count_fields(row); i++)
    (valid ? gtk_widget_remove_css_class : gtk_widget_add_css_class)(row->parts[i], "error");
  return valid;
}

// A value that is not valid may be half typed, and waits until the user leaves the row.
static void on_changed(MiSettingRow *row) {
  g_autofree char *text = read_fields(row);
  if (!row->refreshing && mark_validity(row, text))
    mi_setting_row_commit(row, text);
}

static void on_finished(MiSettingRow *row) {
  if (!gtk_widget_has_css_class(row->parts[0], "error"))
    return;
  g_autofree char *text = read_fields(row);
  mi_setting_row_commit(row, text);
}

static void on_offer_taken(GSimpleAction *action, GVariant *text, gpointer data) {
  MiSettingRow *row = data;
  gtk_editable_set_text(GTK_EDITABLE(row->parts[0]), g_variant_get_string(text, NULL));
}

// A text has one field, and after it a menu of what the scan offers.
static GtkWidget *add_offers(MiSettingRow *row, GtkWidget *field) {
  g_object_unref(mi_widget_add_actions(GTK_WIDGET(row), "offer",
                                       &(GActionEntry){"take", on_offer_taken, "s"}, 1));
  row->parts[1] = g_object_new(GTK_TYPE_MENU_BUTTON, "tooltip-text", _("Choose from a list"), NULL);
  mi_setting_row_name_control(row, row->parts[1], _("list"));
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
  gtk_box_append(GTK_BOX(box), field);
  gtk_box_append(GTK_BOX(box), row->parts[1]);
  return box;
}

static void refresh_offers(MiSettingRow *row) {
  const MiScan *scan = row->form ? NULL : mi_document_get_scan(row->document);
  const json_t *choices = scan ? json_object_get(scan->facts->json, "choices") : NULL;
  const json_t *offers = json_object_get(choices, row->setting->key);
  g_autoptr(GMenu) menu = g_menu_new();
  for (gsize i = 0; i < json_array_size(offers); i++) {
    const char *text = json_string_value(json_array_get(offers, i));
    mi_menu_append(menu, text, "offer.take", g_variant_new_string(text));
  }
  gtk_menu_button_set_menu_model(GTK_MENU_BUTTON(row->parts[1]), G_MENU_MODEL(menu));
  gtk_widget_set_visible(row->parts[1], json_array_size(offers) > 0);
}

static GtkWidget *build_fields(MiSettingRow *row) {
  static const char *const names[][MI_SETTING_MAX_COUNT] = {
      [3] = {"x", "y", "z"},
      [MI_SETTING_MAX_COUNT] = {"x₀", "x₁", "y₀", "y₁", "z₀", "z₁"},
  };
  guint count = count_fields(row), across = count > 3 ? 2 : count;
  GtkWidget *grid = g_object_new(GTK_TYPE_GRID, "column-spacing", 6, "row-spacing", 4,
                                 "column-homogeneous", TRUE, NULL);
  for (guint i = 0; i < count; i++) {
    GtkWidget *entry =
        g_object_new(GTK_TYPE_ENTRY, "width-chars", row->editor->wide ? 4 : 7, "max-width-chars", 7,
                     "hexpand", row->editor->wide, "xalign", is_text(row) ? 0.0 : 1.0, NULL);
    mi_setting_row_name_control(row, entry, names[count][i]);
    g_signal_connect_swapped(entry, "changed", G_CALLBACK(on_changed), row);
    g_signal_connect_swapped(entry, "activate", G_CALLBACK(on_finished), row);
    gtk_grid_attach(GTK_GRID(grid), entry, (int)(i % across), (int)(i / across), 1, 1);
    row->parts[i] = entry;
  }
  GtkEventController *focus = gtk_event_controller_focus_new();
  g_signal_connect_swapped(focus, "leave", G_CALLBACK(on_finished), row);
  gtk_widget_add_controller(grid, focus);
  return is_text(row) ? add_offers(row, grid) : grid;
}

// Automatic values are exact to ten digits, of which a field has room for five.
static char *shorten(const MiSettingRow *row, const char *text) {
  char *end = NULL, digits[G_ASCII_DTOSTR_BUF_SIZE];
  double number = g_ascii_strtod(text, &end);
  gboolean is_long_number = !is_text(row) && *end == '\0' && strchr(text, '.') && strlen(text) > 6;
  return g_strdup(is_long_number ? g_ascii_formatd(digits, sizeof digits, "%.5g", number) : text);
}

static void refresh_fields(MiSettingRow *row) {
  if (is_text(row))
    refresh_offers(row);
  g_auto(GStrv) automatic = split_value(row, mi_setting_row_automatic(row));
  for (guint i = 0; i < count_fields(row); i++) {
    g_autofree char *hint = shorten(row, automatic[i]);
    gtk_entry_set_placeholder_text(GTK_ENTRY(row->parts[i]), hint);
  }
  const char *chosen = mi_setting_row_chosen(row);
  g_autofree char *shown = read_fields(row);
  gboolean has_focus = gtk_widget_get_state_flags(row->control) & GTK_STATE_FLAG_FOCUS_WITHIN;
  if (g_strcmp0(shown, chosen) == 0 || (has_focus && !mark_validity(row, shown)))
    return;
  g_auto(GStrv) parts = split_value(row, chosen);
  for (guint i = 0; i < count_fields(row); i++)
    gtk_editable_set_text(GTK_EDITABLE(row->parts[i]), parts[i]);
  mark_validity(row, chosen);
}

const MiEditor mi_field_editor = {build_fields, refresh_fields};
const MiEditor mi_fields_editor = {build_fields, refresh_fields, .wide = TRUE};
