// The panels of the Simulation page, kept in step with the document.
#pragma once

#include "app/document.h"
#include "render/plane-view.h"
#include "study/simulate/panels.h"

#define MI_TYPE_PANEL_GRID (mi_panel_grid_get_type())
G_DECLARE_FINAL_TYPE(MiPanelGrid, mi_panel_grid, MI, PANEL_GRID, GtkGrid)

// Each panel is named "panel-NAME", after mi_panel_choices.
GtkWidget *mi_panel_grid_new(MiDocument *document);

// Lays out these panels in reading order; any that is repeated counts once.
void mi_panel_grid_show(MiPanelGrid *self, const MiPanel *panels, guint count);
// Slices go through the document's cursor, across this axis.
void mi_panel_grid_set_normal(MiPanelGrid *self, int normal);
MiPlaneView *mi_panel_grid_get_phantom(MiPanelGrid *self);
