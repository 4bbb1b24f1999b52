// Small things that the window's controls have in common.
#pragma once

#include <gtk/gtk.h>

// Calls `handler (self)` at each such signal, for as long as `self` lives.
#define MI_FOLLOW(source, signal, handler, self) \
  g_signal_connect_object(source, signal, G_CALLBACK(handler), self, G_CONNECT_SWAPPED)

// A flat button of that GType. `name` is its tooltip and its accessible name.
GtkWidget *mi_icon_button_new(GType type, const char *icon, const char *name);
// Plain text that is shortened where room is short.
GtkWidget *mi_short_label_new(const char *text);
void mi_list_box_clear(GtkListBox *list);

// Gives `widget` actions whose handlers get it as their data. Returns a new reference.
GActionMap *mi_widget_add_actions(GtkWidget *widget, const char *prefix,
                                  const GActionEntry *entries, guint count);
void mi_actions_set_state(GActionMap *actions, const char *name, GVariant *state);
