// Below the views: progress with time left, the convergence plot, and the device in use.
#pragma once

#include "app/control.h"

#define MI_TYPE_RUN_BAR (mi_run_bar_get_type())
G_DECLARE_FINAL_TYPE(MiRunBar, mi_run_bar, MI, RUN_BAR, GtkBox)

GtkWidget *mi_run_bar_new(MiDocument *document);
// The plot takes room, and is wanted only while the image is in view.
void mi_run_bar_allow_plot(MiRunBar *self, gboolean allowed);
