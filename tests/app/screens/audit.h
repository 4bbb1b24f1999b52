// Holds whatever is on show to what every screen owes its users.
#pragma once

#include <gtk/gtk.h>

#define MI_SMALL_WIDTH 1280
#define MI_SMALL_HEIGHT 720

// `root` is a window or a popover on the screen, with $GTK_A11Y set to "test". Returns one line for
// each control without a name or out of reach of the Tab key, each text that is cut short with no
// tooltip, each key that the shortcuts window lacks, and for a root too large for a small screen.
char *mi_audit(GtkWidget *root);

// The keys in the shortcuts window, as gtk_accelerator_name() spells them.
GHashTable *mi_listed_keys(void);
// All widgets below `root`, and itself.
GPtrArray *mi_descendants(GtkWidget *root);
