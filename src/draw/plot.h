// Line plots: convergence, profiles, spectra.
#pragma once

#include "draw/axes.h"

typedef enum {
  MI_SERIES_LINE,  // with dots, where there are few points
  MI_SERIES_STEPS, // a histogram, with x at the centres of its bins
  MI_SERIES_GUIDE, // dashed: an expectation, a threshold, a measured width
} MiSeriesStyle;

typedef struct {
  char *name;
  MiSeriesStyle style;
  guint colour; // for mi_accent_colour(); at first, its place in the plot
  gsize count;
  double *x, *y; // a y that is not finite breaks the line
} MiSeries;

// Once shown, it is no longer written to.
typedef struct {
  char *title;    // may be NULL
  MiAxis x, y;    // mi_plot_add() widens their ranges; set `unit` and `whole` as needed
  GArray *series; // of MiSeries; with several, there is a legend
} MiPlot;

// The strings are copied.
MiPlot *mi_plot_new(const char *title, const char *x_label, const char *y_label);
MiPlot *mi_plot_ref(MiPlot *plot);
void mi_plot_unref(MiPlot *plot);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiPlot, mi_plot_unref)

// Copies the points. Where `x` is NULL they are numbered from 1.
void mi_plot_add(MiPlot *plot, const char *name, MiSeriesStyle style, const double *x,
                 const double *y, gsize count);

// Returns the frame, for overlays.
MiFrame mi_draw_plot(cairo_t *cr, MiBox box, const MiPlot *plot, MiColour ink);

// The contents of files, drawn black on white. For CSV, see measure/csv.h.
GBytes *mi_plot_to_svg(const MiPlot *plot);
GBytes *mi_plot_to_png(const MiPlot *plot);
