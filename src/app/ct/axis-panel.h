// Sliders for the rotation axis and the detector's roll, below one slice that follows them at once.
//
// Signal:
//   changed ()   the sliders moved
#pragma once

#include "app/document.h"
#include "ct/axis.h"

#define MI_TYPE_CT_AXIS_PANEL (mi_ct_axis_panel_get_type())
G_DECLARE_FINAL_TYPE(MiCtAxisPanel, mi_ct_axis_panel, MI, CT_AXIS_PANEL, GtkBox)

// The slice is the one that the detector row of `row` sees.
MiCtAxisPanel *mi_ct_axis_panel_new(MiDocument *document, GtkAdjustment *row);
// Where the sliders put it, which the scan follows after a moment.
MiCtAxis mi_ct_axis_panel_get_axis(MiCtAxisPanel *self);
