// Numbers in a GtkEntry, whatever their scale. A spin button would fix the count of decimals.
#pragma once

#include <gtk/gtk.h>

// `entered` is called with the entry and `user_data` when Enter is pressed or the focus leaves, if
// the text was edited.
void mi_number_entry_connect(GtkEntry *entry, GCallback entered, gpointer user_data);
void mi_number_entry_set(GtkEntry *entry, double number);
// Takes a decimal point or comma. Gives the number that was set, in full, until the text is edited;
// and NAN for text that is no number.
double mi_number_entry_get(GtkEntry *entry);
