// Below the views: progress with time left, the convergence plot, and the device in use.
#pragma once

#include "app/control.h"

#define MI_TYPE_RUN_BAR (mi_run_bar_get_type())
G_DECLARE_FINAL_TYPE(MiRunBar, mi_run_bar, MI, RUN_BAR, GtkBox)

GtkWidget *mi_run_bar_new(MiDocument *document);
// The plot takes room, and is wanted only while the image is in view.
void mi_run_bar_allow_plot(MiRunBar *self, gboolean allowed);
// Puts another control among its buttons.
void mi_run_bar_add(MiRunBar *self, GtkWidget *control);

// The stage, and the time that is left.
char *mi_activity_describe(const MiActivity *running);
