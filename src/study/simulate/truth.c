#include "study/simulate/truth.h"

#include <math.h>

// More curves than this cannot be told apart.
#define MAX_CURVES 5

double mi_image_error(const MiImage *image, const MiImage *truth) {
  double wrong = 0, whole = 0;
  for (gsize i = 0; i < mi_grid_count(&truth->grid); i++) {
    double value = truth->values[i], difference = image->values[i] - value;
    wrong += difference * difference;
    whole += value * value;
  }
  return whole > 0 ? 100 * sqrt(wrong / whole) : NAN;
}

MiPlot *mi_results_plot_error(const GPtrArray *results) {
  g_autoptr(GPtrArray) plotted = g_ptr_array_new();
  double last = 1;
  for (guint i = results->len; i-- > 0 && plotted->len < MAX_CURVES;) {
    MiResult *result = results->pdata[i];
    if (result->errors->len > 0)
      g_ptr_array_add(plotted, result);
    last = MAX(last, result->errors->len);
  }
  if (plotted->len == 0)
    return NULL;
  MiPlot *plot = mi_plot_new(_("Error against the truth"), _("Iteration"), _("Error"));
  for (guint i = 0; i < plotted->len; i++) {
    const MiResult *result = plotted->pdata[i];
    const double *errors = &g_array_index(result->errors, double, 0);
    if (result->iterative)
      mi_plot_add(plot, result->title, MI_SERIES_LINE, NULL, errors, result->errors->len);
    else
      mi_plot_add(plot, result->title, MI_SERIES_GUIDE, (double[]){0, last},
                  (double[]){errors[0], errors[0]}, 2);
  }
  plot->x.whole = TRUE;
  plot->y.unit = "%";
  plot->y.start = 0;
  return plot;
}
