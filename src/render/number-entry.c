#include "render/number-entry.h"

#include "draw/pen.h"

#include <math.h>

// The number that was set, while the text still shows it.
#define NUMBER_KEY "michelo-number"

static void on_edited(GObject *entry) {
  g_object_set_data(entry, NUMBER_KEY, NULL);
}

static void on_focus_left(GObject *entry) {
  if (!g_object_get_data(entry, NUMBER_KEY))
    g_signal_emit_by_name(entry, "activate");
}

void mi_number_entry_connect(GtkEntry *entry, GCallback entered, gpointer user_data) {
  gtk_entry_set_input_purpose(entry, GTK_INPUT_PURPOSE_NUMBER);
  GtkEventController *focus = gtk_event_controller_focus_new();
  g_signal_connect_swapped(focus, "leave", G_CALLBACK(on_focus_left), entry);
  gtk_widget_add_controller(GTK_WIDGET(entry), focus);
  g_signal_connect(entry, "changed", G_CALLBACK(on_edited), NULL);
  g_signal_connect_object(entry, "activate", entered, user_data, 0);
}

void mi_number_entry_set(GtkEntry *entry, double number) {
  g_autofree char *text = mi_format_number(number, 4);
  if (g_strcmp0(text, gtk_editable_get_text(GTK_EDITABLE(entry))) != 0)
    gtk_editable_set_text(GTK_EDITABLE(entry), text);
  g_object_set_data_full(G_OBJECT(entry), NUMBER_KEY, g_memdup2(&number, sizeof number), g_free);
}

double mi_number_entry_get(GtkEntry *entry) {
  const double *set = g_object_get_data(G_OBJECT(entry), NUMBER_KEY);
  if (set)
    return *set;
  g_autoptr(GString) text = g_string_new(gtk_editable_get_text(GTK_EDITABLE(entry)));
  g_string_replace(text, ",", ".", 0);
  g_string_replace(text, "−", "-", 0);
  char *end = NULL;
  double number = g_ascii_strtod(g_strstrip(text->str), &end);
  return end > text->str && *end == '\0' && isfinite(number) ? number : NAN;
}
