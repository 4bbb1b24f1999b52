#include "measure/profile.h"

#include "measure/slice.h"

#include <math.h>

double mi_distance(const double a[3], const double b[3]) {
  return hypot(hypot(b[0] - a[0], b[1] - a[1]), b[2] - a[2]);
}

static double find_baseline(const MiProfile *profile) {
  gsize each = MAX(profile->count / 10, 1);
  double sum = 0;
  for (gsize i = 0; i < each; i++)
    sum += profile->values[i] + profile->values[profile->count - 1 - i];
  return sum / (2.0 * each);
}

// Where the profile first falls to `half`, going from `top` to that side (-1 or 1). NAN if never.
static double find_crossing(const MiProfile *profile, gsize top, int side, double half) {
  const double *values = profile->values, *distance = profile->distance;
  double sign = values[top] > half ? 1 : -1;
  for (gsize i = top; side < 0 ? i > 0 : i + 1 < profile->count; i += side) {
    gsize next = i + side;
    if (sign * (values[next] - half) <= 0)
      return distance[i] +
             (distance[next] - distance[i]) * (values[i] - half) / (values[i] - values[next]);
  }
  return NAN;
}

// As in NEMA NU 2: the top from a parabola through three samples, the flanks by straight lines.
static MiPeak find_peak(const MiProfile *profile) {
  if (profile->count < 3)
    return (MiPeak){0};
  const double *values = profile->values;
  MiPeak peak = {.baseline = find_baseline(profile)};
  gsize top = 0;
  for (gsize i = 1; i < profile->count; i++)
    if (fabs(values[i] - peak.baseline) > fabs(values[top] - peak.baseline))
      top = i;
  if (top == 0 || top + 1 == profile->count)
    return (MiPeak){0};

  double before = values[top - 1], after = values[top + 1];
  double shift = (before - after) / (2 * (before - 2 * values[top] + after));
  peak.height = values[top] - shift * (before - after) / 4;
  peak.position = profile->distance[top] + shift * (profile->distance[1] - profile->distance[0]);
  // The corner of a plateau is no parabola.
  if (top + 2 < profile->count && values[top + 2] == values[top] && after == values[top])
    peak.height = values[top];

  double half = (peak.baseline + peak.height) / 2;
  peak.left = find_crossing(profile, top, -1, half);
  peak.right = find_crossing(profile, top, 1, half);
  peak.fwhm = peak.right - peak.left;
  peak.found = peak.fwhm > 0;
  return peak.found ? peak : (MiPeak){0};
}

static int steepest_axis(const MiGrid *grid, const double start[3], const double end[3]) {
  int steepest = MI_X;
  for (int axis = MI_Y; axis <= MI_Z; axis++)
    if (fabs(end[axis] - start[axis]) / grid->voxel[axis] >
        fabs(end[steepest] - start[steepest]) / grid->voxel[steepest])
      steepest = axis;
  return steepest;
}

MiProfile *mi_profile_new(const MiImage *image, const double start[3], const double end[3]) {
  const MiGrid *grid = &image->grid;
  int axis = steepest_axis(grid, start, end), layers = grid->size[axis];
  double run = end[axis] - start[axis], length = mi_distance(start, end);
  MiProfile *profile = g_new0(MiProfile, 1);
  profile->distance = g_new(double, layers);
  profile->values = g_new(double, layers);
  for (int i = 0; run != 0 && i < layers; i++) {
    double t = (mi_grid_position(grid, axis, run > 0 ? i : layers - 1 - i) - start[axis]) / run;
    double point[3];
    for (int k = 0; k < 3; k++)
      point[k] = start[k] + t * (end[k] - start[k]);
    if (t < -1e-9 || t > 1 + 1e-9 || !mi_grid_contains(grid, point))
      continue;
    profile->distance[profile->count] = t * length;
    profile->values[profile->count++] = mi_image_sample(image, point);
  }
  profile->peak = find_peak(profile);
  return profile;
}

void mi_profile_free(MiProfile *profile) {
  g_free(profile->distance);
  g_free(profile->values);
  g_free(profile);
}

MiPlot *mi_profile_plot_new(const char *title, const char *unit) {
  MiPlot *plot = mi_plot_new(title, _("Distance"), _("Value"));
  plot->x.unit = "mm";
  plot->y.unit = g_intern_string(unit);
  return plot;
}

void mi_profile_plot_add(MiPlot *plot, const char *name, const MiProfile *profile) {
  mi_plot_add(plot, name, MI_SERIES_LINE, profile->distance, profile->values, profile->count);
}

void mi_profile_plot_add_width(MiPlot *plot, const MiProfile *profile) {
  const MiPeak *peak = &profile->peak;
  if (!peak->found)
    return;
  double half = (peak->baseline + peak->height) / 2;
  g_autofree char *width = mi_format_number(peak->fwhm, 3);
  g_autofree char *name = g_strdup_printf(_("FWHM %s mm"), width);
  mi_plot_add(plot, name, MI_SERIES_GUIDE, (const double[]){peak->left, peak->right},
              (const double[]){half, half}, 2);
}
