#include "base/parallel.h"
#include "base/units.h"
#include "ct/axis.h"
#include "ct/median.h"
#include "ct/mirror.h"
#include "ct/trajectory.h"

#include <math.h>

#define MOST_BANDS 12
#define MOST_BAND_ROWS 8
#define LEAST_ROWS_FOR_ROLL 24
#define WORST_MISMATCH 0.8
// The opposite sense of rotation must lower the mismatch to this share.
#define CLEARLY_BETTER 0.9
// A roll that moves the axis by less than this many columns at the detector's ends is noise.
#define LEAST_LEAN 0.25

// Bands of rows, each searched on its own. They lie across `axis`, so they tilt with its roll.
typedef struct {
  const MiCtGeometry *geometry;
  const MiArray *projections;
  MiSweep sweep;
  MiCtAxis axis;
  int count, thickness;
  MiMirror mirrors[MOST_BANDS];
} Bands;

static double band_row(const Bands *bands, int band) {
  double share = 0.1 + 0.8 * (band + 0.5) / bands->count;
  return share * bands->geometry->rows - 0.5;
}

static float *cut_band(const Bands *bands, int band) {
  gsize columns = bands->geometry->columns;
  int rows = bands->geometry->rows;
  double roll = bands->axis.roll;
  double tilt = roll == 0 ? 0 : -pow(tan(roll), 2) / mi_ct_axis_slope(bands->geometry, roll);
  double top = band_row(bands, band) - (bands->thickness - 1) / 2.0;
  float *sinogram = g_new0(float, bands->sweep.count *columns);
  for (int i = 0; i < bands->sweep.count; i++) {
    const float *view =
        (const float *)bands->projections->values + bands->sweep.views[i] * columns * rows;
    for (int layer = 0; layer < bands->thickness; layer++)
      for (gsize column = 0; column < columns; column++) {
        double row = top + layer + tilt * ((double)column - bands->axis.column);
        row = CLAMP(row, 0, rows - 1);
        float upper = view[(int)row * columns + column];
        float lower = view[MIN((int)row + 1, rows - 1) * columns + column];
        sinogram[i * columns + column] += upper + (row - (int)row) * (lower - upper);
      }
  }
  return sinogram;
}

static void search_some(gsize first, gsize end, guint thread, gpointer data) {
  Bands *bands = data;
  for (gsize band = first; band < end; band++) {
    g_autofree float *sinogram = cut_band(bands, (int)band);
    bands->mirrors[band] = mi_sweep_find_mirror(&bands->sweep, sinogram, bands->geometry->columns);
  }
}

static void search_bands(Bands *bands) {
  mi_parallel_for(bands->count, 1, search_some, bands);
}

static gboolean is_trusted(const Bands *bands, int band) {
  return bands->mirrors[band].mismatch < WORST_MISMATCH;
}

// The Theil-Sen line through the bands' columns. FALSE where no band has one.
static gboolean fit_line(Bands *bands, double given_roll) {
  float slopes[MOST_BANDS * MOST_BANDS], columns[MOST_BANDS];
  gsize n_slopes = 0, n_columns = 0;
  for (int a = 0; a < bands->count; a++)
    for (int b = a + 2; b < bands->count; b++)
      if (is_trusted(bands, a) && is_trusted(bands, b))
        slopes[n_slopes++] = (bands->mirrors[b].column - bands->mirrors[a].column) /
                             (band_row(bands, b) - band_row(bands, a));
  const MiCtGeometry *geometry = bands->geometry;
  double slope = mi_ct_axis_slope(geometry, given_roll), found = mi_median(slopes, n_slopes);
  bands->axis.roll = given_roll;
  if (geometry->rows >= LEAST_ROWS_FOR_ROLL && n_slopes >= 3 &&
      fabs(found - slope) * geometry->rows / 2 > LEAST_LEAN) {
    slope = found;
    bands->axis.roll = atan(slope / mi_ct_axis_slope(geometry, G_PI / 4));
  }
  for (int band = 0; band < bands->count; band++)
    if (is_trusted(bands, band))
      columns[n_columns++] =
          bands->mirrors[band].column - slope * (band_row(bands, band) - bands->axis.row);
  bands->axis.column = mi_median(columns, n_columns);
  return n_columns > 0;
}

// Whether `other` leaves clearly less mismatch, in the median over the bands.
static gboolean fits_better(const Bands *other, const Bands *bands) {
  float ratios[MOST_BANDS];
  gsize count = 0;
  for (int band = 0; band < bands->count; band++)
    if (is_trusted(other, band) || is_trusted(bands, band))
      ratios[count++] =
          (other->mirrors[band].mismatch + 1e-3) / (bands->mirrors[band].mismatch + 1e-3);
  return mi_median(ratios, count) < CLEARLY_BETTER;
}

static gboolean check_scan(const MiCtGeometry *geometry, const MiSweep *sweep, GError **error) {
  MiTrajectory path = mi_ct_geometry_trajectory(geometry);
  if (mi_trajectory_is_helical(&path))
    return mi_fail(error, MI_ERROR_SETTING,
                   _("The rotation axis cannot be found in a helical scan."));
  double arc = sweep->count * sweep->step;
  if (sweep->count < 4 || arc < G_PI - sweep->step / 4)
    return mi_fail(error, MI_ERROR_SETTING,
                   _("Finding the rotation axis takes four or more views over 180°, but this scan "
                     "has %d over %.4g°."),
                   sweep->count, mi_degrees(arc));
  return TRUE;
}

gboolean mi_ct_find_axis(const MiCtGeometry *geometry, const MiArray *projections,
                         MiAxisFinding *finding, const MiTask *task, GError **error) {
  g_auto(MiSweep) sweep;
  mi_sweep_init(&sweep, geometry);
  const char *stage = _("Finding the rotation axis");
  if (!check_scan(geometry, &sweep, error) || !mi_task_step(task, stage, 0, error))
    return FALSE;
  MiCtAxis given = mi_ct_geometry_axis(geometry, (geometry->rows - 1) / 2.0);
  Bands bands = {geometry, projections, sweep, given, CLAMP(geometry->rows / 3, 1, MOST_BANDS)};
  bands.thickness = CLAMP(geometry->rows / bands.count, 1, MOST_BAND_ROWS);
  search_bands(&bands);

  Bands reversed = bands;
  reversed.sweep.fan = -sweep.fan;
  if (geometry->beam == MI_BEAM_CONE)
    search_bands(&reversed);
  finding->reversed = fits_better(&reversed, &bands);
  if (finding->reversed)
    bands = reversed;
  if (!mi_task_step(task, stage, 0.7, error))
    return FALSE;

  gboolean found = fit_line(&bands, given.roll);
  if (found && bands.axis.roll != given.roll) {
    search_bands(&bands);
    found = fit_line(&bands, given.roll);
  }
  finding->axis = bands.axis;
  return found || mi_fail(error, MI_ERROR_MISMATCH,
                          _("The rotation axis was not found: opposite views do not resemble each "
                            "other. Check the angles and the direction of the axis."));
}
