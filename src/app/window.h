// The main window. Its commands are the "win." actions of window-actions.c.
#pragma once

#include "app/control.h"

#include <adwaita.h>

#define MI_TYPE_WINDOW (mi_window_get_type())
G_DECLARE_FINAL_TYPE(MiWindow, mi_window, MI, WINDOW, AdwApplicationWindow)

MiWindow *mi_window_new(GtkApplication *application);
MiDocument *mi_window_get_document(MiWindow *self);

// The document is idle, and every view shows its final picture.
gboolean mi_window_is_settled(MiWindow *self);
// The contents of a window or a popover, as they are drawn on the screen.
GdkTexture *mi_window_capture(gpointer native);
