// Lays a widget's children side by side, or one above the other where it is taller than wide.
#pragma once

#include <gtk/gtk.h>

GtkLayoutManager *mi_pane_layout_new(void);
