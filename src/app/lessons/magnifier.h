// Enlarges all of its child, the lettering of figures included, for the back of a lecture room.
#pragma once

#include <gtk/gtk.h>

#define MI_TYPE_MAGNIFIER (mi_magnifier_get_type())
G_DECLARE_FINAL_TYPE(MiMagnifier, mi_magnifier, MI, MAGNIFIER, GtkWidget)

// While active, the child is laid out as for a small screen, and scaled to fill the widget.
void mi_magnifier_set_active(MiMagnifier *self, gboolean active);
