// Saves what a view shows: asks where, writes in the background, and says so if that fails.
#pragma once

#include <gtk/gtk.h>

// `name` is the suggested file name, such as "profile.csv".
void mi_save_bytes(GtkWidget *parent, const char *name, GBytes *contents);
// Likewise as PNG. Keeps a reference to `picture`, and encodes it in the background.
void mi_save_picture(GtkWidget *parent, const char *name, cairo_surface_t *picture);
