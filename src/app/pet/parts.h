// The parts from which the PET pages are put together. Each follows the inspection on its own.
#pragma once

#include "app/pet/inspection.h"
#include "render/plane-view.h"

GtkWidget *mi_sinogram_view_new(MiInspection *inspection);
// A compact one has no title, and a read-out of one line.
GtkWidget *mi_michelogram_view_new(MiInspection *inspection, gboolean compact);
GtkWidget *mi_view_bar_new(MiInspection *inspection);
GtkWidget *mi_findings_panel_new(MiInspection *inspection);
GtkWidget *mi_detector_panel_new(MiInspection *inspection);
GtkWidget *mi_profile_panel_new(MiInspection *inspection);
GtkWidget *mi_rate_panel_new(MiInspection *inspection);
GtkWidget *mi_tof_panel_new(MiInspection *inspection);

// Adds the actions of the group "inspect" to the page.
void mi_data_actions_install(GtkWidget *page, MiInspection *inspection);

// The floating widget "root" of ui/pet/NAME.ui, and one of the widgets in it by its id.
GtkWidget *mi_parts_load(const char *name);
gpointer mi_part(GtkWidget *root, const char *id);
// Connects a signal of such a widget. The handler gets the inspection as its last argument.
void mi_part_connect(GtkWidget *root, const char *id, const char *signal, GCallback handler,
                     MiInspection *inspection);
// The root of the file that a widget came from.
GtkWidget *mi_part_root(gpointer part);
// Whether the root is being filled from the inspection, so that its controls must not answer back.
gboolean mi_parts_updating(GtkWidget *root);
void mi_parts_set_updating(GtkWidget *root, gboolean updating);

// Handlers for a plane view's signals, which get the inspection last. Any may be NULL.
typedef struct {
  void (*hover)(GtkWidget *view, double x, double y, MiInspection *inspection);
  void (*pick)(GtkWidget *view, double x, double y, MiInspection *inspection);
  void (*drag)(GtkWidget *view, double from_x, double from_y, double x, double y, gboolean done,
               MiInspection *inspection);
  void (*step)(GtkWidget *view, int steps, MiInspection *inspection);
  void (*describe)(GtkWidget *view, GString *text, double x, double y, MiInspection *inspection);
  void (*draw_overlay)(GtkWidget *view, cairo_t *cr, const MiFrame *frame,
                       MiInspection *inspection);
} MiViewHandlers;

void mi_plane_view_connect(GtkWidget *view, MiViewHandlers handlers, MiInspection *inspection);
// Shows the plane, if it is a new one, and suggests the window of `look`.
void mi_plane_view_show(GtkWidget *view, MiPlane *plane, const MiLook *look);
// The cell at the axes' coordinates, or -1.
gssize mi_plane_view_cell(GtkWidget *view, double x, double y);
void mi_redraw(GtkWidget *widget, MiInspection *inspection);
