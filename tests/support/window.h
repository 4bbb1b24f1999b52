// Drives the real window, inside the test's own process.
#pragma once

#include "app/window.h"
#include "support/program.h"
#include "support/testing.h"

// A window on the screen. `paths` (may be NULL) are opened, and it has settled.
MiWindow *mi_test_window_new(const char *const *paths);
// Closes it as the user would, and checks that it and its document are freed.
void mi_test_window_close(MiWindow *window);

// Runs the main loop until `condition` holds. The test fails after two minutes.
void mi_test_wait_until(gboolean (*condition)(gpointer data), gpointer data);
// Until all work is done and drawn.
void mi_test_settle(MiWindow *window);

// A "win." action, which must be enabled. `target` may be NULL.
void mi_test_activate(MiWindow *window, const char *action, const char *target);
// As if the file were dropped on the window, which has then settled.
void mi_test_drop(MiWindow *window, const char *path);

// The first widget on show under `root` (a GtkWidget) with that widget name, or NULL. A setting's
// row is named after its key.
GtkWidget *mi_test_find_named(gpointer root, const char *name);
// The `nth` (from 0) widget on show of that type, or NULL.
GtkWidget *mi_test_find_type(gpointer root, GType type, guint nth);
// The label on show that contains `words`, or NULL.
GtkWidget *mi_test_find_text(gpointer root, const char *words);
// Clicks the button on show with such a label, which must exist and be sensitive.
void mi_test_click(gpointer root, const char *words);
// Types into the first field of a setting's row.
void mi_test_type(MiWindow *window, const char *key, const char *text);

// With $MICHELO_SCREENSHOTS set to a folder, saves a window or popover there as `name`.png.
void mi_test_photograph(gpointer native, const char *name);
// The window as it is drawn, for cairo_surface_destroy(). It is also photographed.
cairo_surface_t *mi_test_capture(MiWindow *window, const char *name);
// The colour, as 0xRRGGBB, at a point of a widget in such a capture.
guint32 mi_test_pixel(cairo_surface_t *capture, GtkWidget *widget, double x, double y);
