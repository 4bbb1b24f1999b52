// The tools that decide what a drag on a slice does, and a line that says how to use each.
//
// Signal:
//   changed ()   another tool was chosen, or what the tools draw has changed
#pragma once

#include "app/image/fusion-bar.h"
#include "app/image/markers.h"

#define MI_TYPE_TOOL_BAR (mi_tool_bar_get_type())
G_DECLARE_FINAL_TYPE(MiToolBar, mi_tool_bar, MI, TOOL_BAR, GtkBox)

// Its action tools.choose takes "crosshair", "refine", "shift", or the name of a MiMeasureKind.
MiToolBar *mi_tool_bar_new(MiDocument *document, MiMarkers *markers, MiFusionBar *fusion);
// Lets the tools work and draw on `slices`.
void mi_tool_bar_attach(MiToolBar *self, MiSlices *slices);

// NULL for the crosshair, which needs none.
const char *mi_tool_bar_get_hint(MiToolBar *self);
gboolean mi_tool_bar_is_measuring(MiToolBar *self);
// The label of a button that takes back what the tool has set in the
// study. NULL where it sets nothing.
const char *mi_tool_bar_get_reset_label(MiToolBar *self);
void mi_tool_bar_reset(MiToolBar *self);
