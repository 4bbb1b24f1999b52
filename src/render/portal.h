// Flatpak's document portal hands over a file from outside the sandbox without its neighbours.
#pragma once

#include <gtk/gtk.h>

// Whether `path` came that way. A file saved under any other name in its folder would be lost.
gboolean mi_portal_is_lone(const char *path);
// Where one of the chosen `paths` came that way, tells the user what is lacking, and the remedy.
void mi_portal_warn_of_lone_files(GtkWidget *widget, const char *const *paths);
