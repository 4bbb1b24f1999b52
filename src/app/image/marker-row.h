// A marker in the list: its numbers, and a popover to type its place and size.
#pragma once

#include "app/image/markers.h"

#define MI_TYPE_MARKER_ROW (mi_marker_row_get_type())
G_DECLARE_FINAL_TYPE(MiMarkerRow, mi_marker_row, MI, MARKER_ROW, GtkListBoxRow)

GtkWidget *mi_marker_row_new(MiMarkers *markers, guint number);
guint mi_marker_row_get_number(MiMarkerRow *self);
