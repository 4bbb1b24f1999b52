// The list of markers with their numbers, and the plot of the selected profile or else of the
// regions' time-activity curves.
#pragma once

#include "app/image/markers.h"

#define MI_TYPE_MARKER_PANEL (mi_marker_panel_get_type())
G_DECLARE_FINAL_TYPE(MiMarkerPanel, mi_marker_panel, MI, MARKER_PANEL, GtkBox)

// Its actions: markers.remove with a marker's number, markers.clear and markers.save.
GtkWidget *mi_marker_panel_new(MiDocument *document, MiMarkers *markers);
// How to use the tool in hand.
void mi_marker_panel_set_hint(MiMarkerPanel *self, const char *hint);
// The plot below the list, and not beside it.
void mi_marker_panel_set_upright(MiMarkerPanel *self, gboolean upright);
