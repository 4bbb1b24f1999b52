#include "draw/look.h"

#include <math.h>

const char *mi_scale_label(MiScale scale) {
  static const char *const labels[MI_N_SCALES] = {N_("Linear"), N_("Square root"), N_("Log")};
  return _(labels[scale]);
}

static double bend(MiScale scale, double u) {
  if (scale == MI_SCALE_LOG)
    return log1p(MI_LOG_STRETCH * u) / log1p(MI_LOG_STRETCH);
  return scale == MI_SCALE_SQRT ? sqrt(u) : u;
}

static double unbend(MiScale scale, double t) {
  if (scale == MI_SCALE_LOG)
    return expm1(t * log1p(MI_LOG_STRETCH)) / MI_LOG_STRETCH;
  return scale == MI_SCALE_SQRT ? t * t : t;
}

static double apply(const MiLook *look, double (*curve)(MiScale, double), double u) {
  if (look->map != MI_MAP_DIVERGING)
    return curve(look->scale, u);
  return 0.5 + copysign(curve(look->scale, fabs(2 * u - 1)), u - 0.5) / 2;
}

double mi_look_fraction(const MiLook *look, double value) {
  double u = (value - look->low) / (look->high - look->low);
  return apply(look, bend, u > 0 ? MIN(u, 1) : 0);
}

double mi_look_value(const MiLook *look, double fraction) {
  return look->low + apply(look, unbend, fraction) * (look->high - look->low);
}

void mi_look_fit(MiLook *look, double least, double greatest, double centre) {
  if (look->map == MI_MAP_DIVERGING) {
    double reach = fmax(fabs(least - centre), fabs(greatest - centre));
    least = centre - (reach > 0 ? reach : 1);
    greatest = 2 * centre - least;
  } else if (greatest <= least) {
    least = MIN(least, 0);
    greatest = greatest > least ? greatest : greatest == 0 ? 1 : 0;
  }
  look->low = least;
  look->high = greatest;
}
