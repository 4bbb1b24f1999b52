// Steps through one window of a small screen's size. Each returns once the window has settled.
#pragma once

#include "support/window.h"

MiWindow *mi_tour_begin(void);
// Discards the study, and opens the example (may be NULL) with `settings`: keys and values in turn.
void mi_tour_open(MiWindow *window, const char *example, const char *const *settings);
void mi_tour_set(MiWindow *window, const char *key, const char *text);
// A detailed action, such as "win.view::data", of whichever widget on show has it.
void mi_tour_act(MiWindow *window, const char *action);
// Activates the button, check box, expander or row below `root` that shows these words.
void mi_tour_press(MiWindow *window, gpointer root, const char *words);
// On the `nth` picture on show, in its axes' coordinates.
void mi_tour_pick(MiWindow *window, guint nth, double x, double y);
void mi_tour_drag(MiWindow *window, guint nth, const double from[2], const double to[2]);
// The dialog on show over `parent`.
GtkWidget *mi_tour_dialog(MiWindow *window, gpointer parent);
