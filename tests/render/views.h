// Looks at views and works them as a user would.
#pragma once

#include "render/plane-view.h"

// Runs the main loop until `condition` holds, for a minute at most.
#define MI_VIEW_WAIT(condition) \
  for (gint64 deadline = g_get_monotonic_time() + 60 * G_USEC_PER_SEC; !(condition);) \
  mi_view_wait_step(deadline, #condition)
void mi_view_wait_step(gint64 deadline, const char *condition);

// A window round `child`, once it is on the screen.
GtkWindow *mi_view_window_new(GtkWidget *child, int width, int height);
// Waits for the view's cuts, its automatic window, and a whole frame.
void mi_view_settle(MiPlaneView *view);

// What GTK's own renderer makes of the widget.
cairo_surface_t *mi_view_capture(GtkWidget *widget);
// As 0xRRGGBB.
guint32 mi_surface_pixel(cairo_surface_t *surface, double x, double y);
// The pixel that the view draws at the axes' coordinates (x, y).
guint32 mi_view_pixel(MiPlaneView *view, double x, double y);
guint32 mi_pack_colour(MiColour colour);
// The greatest difference in one channel.
int mi_pixel_distance(guint32 a, guint32 b);
int mi_surface_distance(cairo_surface_t *a, cairo_surface_t *b);

// In the axes' coordinates.
void mi_view_hover(MiPlaneView *view, double x, double y);
void mi_view_drag(MiPlaneView *view, double x0, double y0, double x1, double y1);
void mi_view_press_key(GtkWidget *view, guint key, GdkModifierType held);
// Positive is away from the user.
void mi_view_turn_wheel(MiPlaneView *view, int notches);

// A volume that lives on the device alone, as a forming one does, behind `offset` other floats.
MiVolume *mi_view_upload(MiRenderer *renderer, const MiImage *image, gsize offset);
