#include "pet/inspect/view.h"

#include "pet/inspect/contrast.h"

#include <math.h>

#define WINDOW_SAMPLES 10000
// Noise alone stays pale.
#define LEAST_Z_WINDOW 6.0

char *mi_view_describe(const MiView *view) {
  g_autofree char *rings = mi_rings_describe(view->rings);
  GString *text = g_string_new(NULL);
  g_string_printf(text, _("Sinogram of %s"), rings);
  if (view->tof.low != view->tof.high)
    g_string_append_printf(text, _(", %+.0f to %+.0f ps"), view->tof.low, view->tof.high);
  if (view->comparison != MI_COMPARE_NOTHING)
    g_string_append_printf(text, " · %s", _(mi_comparison_choices[view->comparison].label));
  return g_string_free(text, FALSE);
}

// How far nearly all cells stay from `centre`.
static double reach_of(const MiPlane *plane, double centre) {
  gsize cells = (gsize)plane->width * plane->height, taken = 0;
  g_autofree double *sample = g_new(double, 2 * WINDOW_SAMPLES);
  for (gsize cell = 0; cell < cells; cell += cells / WINDOW_SAMPLES | 1)
    if (mi_plane_get_mark(plane, cell) == MI_MARK_NONE && isfinite(plane->values[cell]) &&
        plane->values[cell] != centre)
      sample[taken++] = fabs(plane->values[cell] - centre);
  return mi_quantile(sample, taken, 0.995);
}

MiLook mi_view_look(const MiView *view, const MiPlane *plane) {
  MiLook look = {MI_MAP_PERCEPTUAL};
  if (view->comparison == MI_COMPARE_NOTHING) {
    MiPlaneSurvey survey = mi_plane_survey(plane);
    mi_look_fit(&look, fmin(survey.least, 0), survey.greatest, 0);
    return look;
  }
  double centre = view->measure == MI_MEASURE_RATIO, reach = reach_of(plane, centre);
  if (view->measure == MI_MEASURE_Z)
    reach = fmax(reach, LEAST_Z_WINDOW);
  if (view->measure == MI_MEASURE_RATIO)
    reach = fmin(reach, 1);
  look.map = MI_MAP_DIVERGING;
  mi_look_fit(&look, centre - reach, centre + reach, centre);
  return look;
}

MiPlot *mi_plane_profile(const MiPlane *plane, gboolean column, int index) {
  const MiAxis *along = column ? &plane->y : &plane->x, *across = column ? &plane->x : &plane->y;
  int count = column ? plane->height : plane->width;
  g_autofree double *places = g_new(double, count), *values = g_new(double, count);
  for (int i = 0; i < count; i++) {
    gsize cell = column ? (gsize)i * plane->width + index : (gsize)index * plane->width + i;
    places[i] = column ? mi_plane_y(plane, i) : mi_plane_x(plane, i);
    values[i] = mi_plane_get_mark(plane, cell) == MI_MARK_NONE ? plane->values[cell] : NAN;
  }
  g_autofree char *axis = mi_axis_title(across);
  g_autofree char *place =
      mi_format_number(column ? mi_plane_x(plane, index) : mi_plane_y(plane, index), 4);
  g_autofree char *title = g_strdup_printf("%s = %s", axis, place);
  MiPlot *plot = mi_plot_new(title, along->label, plane->unit);
  plot->x.unit = along->unit;
  plot->x.whole = along->whole;
  mi_plot_add(plot, plane->unit, MI_SERIES_STEPS, places, values, count);
  return plot;
}
