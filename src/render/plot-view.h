// The widget for line plots, with a read-out, and a context menu that saves PNG, SVG and CSV.
//
// Signal:
//   pick (double x)   a click, or Enter, on the point nearest to the pointer
#pragma once

#include "draw/plot.h"

#include <gtk/gtk.h>

#define MI_TYPE_PLOT_VIEW (mi_plot_view_get_type())
G_DECLARE_FINAL_TYPE(MiPlotView, mi_plot_view, MI, PLOT_VIEW, GtkWidget)

GtkWidget *mi_plot_view_new(void);

// Keeps a reference; NULL empties the view. To change a plot, make a new one.
void mi_plot_view_set_plot(MiPlotView *self, MiPlot *plot);
MiPlot *mi_plot_view_get_plot(MiPlotView *self);
// Shown while there is no plot.
void mi_plot_view_set_placeholder(MiPlotView *self, const char *sentence);
// An upright line at `x`, such as the iteration or the bin on show. NAN removes it.
void mi_plot_view_set_marker(MiPlotView *self, double x);
