// The widget for every two-dimensional picture: a host plane, or a cut through volumes. It zooms,
// pans, reads out and saves itself.
//
// Signals. Positions are doubles in the axes' coordinates; mi_plane_locate() gives the cell. The
// arrow keys move a pointer of their own, which hovers; Enter picks, and Space starts and ends a
// drag.
//   hover (x, y)                     both are NAN when the pointer leaves the picture
//   pick (x, y)                      the primary button was pressed
//   drag (x0, y0, x, y, gboolean done)   it moved while pressed, from (x0, y0)
//   step (int steps)                 the wheel or Page Up/Down; with no handler, the wheel zooms
//   describe (GString *text, x, y)   append to the read-out, or replace it
//   draw-overlay (cairo_t *cr, const MiFrame *frame)   clipped to the picture; call
//                                    gtk_widget_queue_draw() when yours changes
#pragma once

#include "draw/figure.h"
#include "render/renderer.h"
#include "render/shading.h"
#include "study/volume.h"

#define MI_TYPE_PLANE_VIEW (mi_plane_view_get_type())
G_DECLARE_FINAL_TYPE(MiPlaneView, mi_plane_view, MI, PLANE_VIEW, GtkWidget)

// Keeps references to both. Where `shading` is NULL the view has a grey one of its own.
GtkWidget *mi_plane_view_new(MiRenderer *renderer, MiShading *shading);
MiShading *mi_plane_view_get_shading(MiPlaneView *self);

// Plain text. It is also the accessible name.
void mi_plane_view_set_title(MiPlaneView *self, const char *title);
// Shown while there is no picture.
void mi_plane_view_set_placeholder(MiPlaneView *self, const char *sentence);
// Fills the widget. At first, a unit is as long on one axis as on the other.
void mi_plane_view_set_stretch(MiPlaneView *self, gboolean stretch);
void mi_plane_view_set_colour_bar(MiPlaneView *self, gboolean visible);
// One at first.
void mi_plane_view_set_readout_lines(MiPlaneView *self, guint lines);

// From now on the two zoom and pan together.
void mi_plane_view_link(MiPlaneView *self, MiPlaneView *twin);

// Keeps a reference; NULL empties the view. The zoom stays while the axes do.
void mi_plane_view_set_plane(MiPlaneView *self, MiPlane *plane);
// The bottom layer on show, or NULL. That of a forming volume may have no `values`.
MiPlane *mi_plane_view_get_plane(MiPlaneView *self);

// Volumes are drawn on top of each other, each on its own grid. The first gives the axes.
#define MI_PLANE_VIEW_LAYERS 3

// Cuts `volume` in the background; call it again when a forming volume has new values. NULL removes
// the layer. A NULL `shading` is the view's. Volumes do not suggest a window: see volume-range.h.
void mi_plane_view_set_volume(MiPlaneView *self, guint layer, MiVolume *volume, MiShading *shading,
                              double opacity);
// Cuts across the axis `normal` at `position` mm. NAN gives the maximum-intensity projection.
void mi_plane_view_set_cut(MiPlaneView *self, int normal, double position);

// Whether a cut or an automatic window is still on its way. A hidden view cuts nothing until it is
// shown.
gboolean mi_plane_view_is_busy(MiPlaneView *self);
// Where the picture lies in the widget. FALSE while there is none.
gboolean mi_plane_view_get_frame(MiPlaneView *self, MiFrame *frame);
const char *mi_plane_view_get_readout(MiPlaneView *self);
// The view as it is saved, for cairo_surface_destroy(): the widget's size times `scale`, on white.
cairo_surface_t *mi_plane_view_draw(MiPlaneView *self, int scale);
