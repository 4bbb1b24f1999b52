// Small things that the window's controls have in common.
#pragma once

#include <adwaita.h>

// Calls `handler (self)` at each such signal, for as long as `self` lives.
#define MI_FOLLOW(source, signal, handler, self) \
  g_signal_connect_object(source, signal, G_CALLBACK(handler), self, G_CONNECT_SWAPPED)

// What a screen reader calls it.
void mi_name_control(gpointer widget, const char *name);
// Also names the button inside, which takes the focus, with the choice. `name` must last.
void mi_name_drop_down(GtkDropDown *list, const char *name);
// A flat button of that GType. `name` is its tooltip and its accessible name.
GtkWidget *mi_icon_button_new(GType type, const char *icon, const char *name);
// Plain text that is shortened where room is short.
GtkWidget *mi_short_label_new(const char *text);
// A row to click, with plain text. `subtitle` may be empty.
GtkWidget *mi_link_row_new(const char *title, const char *subtitle);
void mi_list_box_clear(GtkListBox *list);
// `text` is plain: its underscores are no mnemonics.
void mi_menu_append(GMenu *menu, const char *text, const char *action, GVariant *target);

// Gives `widget` actions whose handlers get it as their data. Returns a new reference.
GActionMap *mi_widget_add_actions(GtkWidget *widget, const char *prefix,
                                  const GActionEntry *entries, guint count);
void mi_actions_set_state(GActionMap *actions, const char *name, GVariant *state);
void mi_actions_set_enabled(GActionMap *actions, const char *name, gboolean enabled);

// Asks whether to go on, with the responses "cancel" and "discard". `losses` is plain text, or
// NULL.
AdwMessageDialog *mi_discard_dialog_new(GtkWindow *parent, const char *losses);
