// The keyboard shortcuts. One table gives both the accelerators and the window that lists them.
#pragma once

#include <gtk/gtk.h>

void mi_shortcuts_install(GtkApplication *application);
GtkWindow *mi_shortcuts_window_new(void);
