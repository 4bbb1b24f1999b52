// What the dialogs have in common.
#pragma once

#include "io/facts.h"

#include <gtk/gtk.h>

// Replaces the grid's contents by the facts, a label and a text in each row.
void mi_dialog_show_facts(GtkGrid *grid, const MiFacts *facts);
// Shows the error and the notes; hidden without either. Both may be NULL.
void mi_dialog_show_message(GtkLabel *label, const GError *error, const GPtrArray *notes);
// Brings a list of setting rows up to date.
void mi_dialog_refresh_rows(GtkListBox *list);
// Shows it over `parent`, with which it goes. Escape closes it.
void mi_dialog_present(GtkWindow *dialog, GtkWindow *parent);
