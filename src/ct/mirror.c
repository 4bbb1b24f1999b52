#include "ct/mirror.h"

#include "ct/trajectory.h"
#include "ct/vector3.h"

#include <stdlib.h>

#define TURN (2 * G_PI)
#define COARSE_COLUMNS 128
// How many views are compared with their opposites, in the first and in the later rounds.
#define COARSE_PAIRS 32
#define FINE_PAIRS 128
// The share of the detector, at either end, where the axis is not looked for.
#define MARGIN_FULL_TURN 0.04
#define MARGIN_HALF_TURN 0.15

typedef struct {
  double angle;
  int view;
} Stop;

static int compare_stops(const void *a, const void *b) {
  double first = ((const Stop *)a)->angle, second = ((const Stop *)b)->angle;
  return (first > second) - (first < second);
}

static double wrap(double angle) {
  return angle - TURN * floor(angle / TURN);
}

void mi_sweep_init(MiSweep *sweep, const MiCtGeometry *geometry) {
  int views = geometry->views;
  MiTrajectory path = mi_ct_geometry_trajectory(geometry);
  g_autofree double *angles = mi_ct_geometry_angles(geometry);
  g_autofree Stop *stops = g_new(Stop, views);
  for (int view = 0; view < views; view++)
    stops[view] = (Stop){wrap(angles[view]), view};
  qsort(stops, views, sizeof *stops, compare_stops);

  // The sweep starts after the widest gap.
  int start = 0;
  double widest = stops[0].angle + TURN - stops[views - 1].angle;
  for (int i = 1; i < views; i++)
    if (stops[i].angle - stops[i - 1].angle > widest) {
      widest = stops[i].angle - stops[i - 1].angle;
      start = i;
    }
  *sweep = (MiSweep){0, g_new(int, views), g_new(double, views)};
  for (int i = start; i < start + views; i++) {
    double angle = stops[i % views].angle + (i >= views ? TURN : 0);
    // A repeated angle would leave nothing to interpolate between.
    if (i > start && angle - sweep->angles[sweep->count - 1] <= 0.1 * (TURN - widest) / views)
      continue;
    sweep->views[sweep->count] = stops[i % views].view;
    sweep->angles[sweep->count++] = angle;
  }
  sweep->step = (TURN - widest) / MAX(sweep->count - 1, 1);
  sweep->full_turn = widest < 3 * sweep->step;

  MiCameraParts parts;
  mi_camera_decompose(&geometry->cameras[0], geometry->beam, &parts);
  double normal[3];
  mi_cross3(normal, parts.direction, parts.axes[MI_COLUMN]);
  if (geometry->beam == MI_BEAM_CONE)
    sweep->fan = copysign(path.pitch[MI_COLUMN] / path.source_axis, normal[MI_Z]);
}

void mi_sweep_clear(MiSweep *sweep) {
  g_free(sweep->views);
  g_free(sweep->angles);
}

// The slope along the columns of a sinogram at some binning. Slopes ignore uneven illumination.
typedef struct {
  const MiSweep *sweep;
  int bin, columns;
  int pairs;
  float *slopes;
} Level;

static Level make_level(const MiSweep *sweep, const float *sinogram, int columns, int bin) {
  Level level = {sweep, bin, columns / bin, FINE_PAIRS};
  level.slopes = g_new0(float, (gsize)sweep->count *level.columns);
  g_autofree float *binned = g_new(float, level.columns);
  for (gsize view = 0; view < (gsize)sweep->count; view++) {
    for (int column = 0; column < level.columns; column++) {
      binned[column] = 0;
      for (int i = 0; i < bin; i++)
        binned[column] += sinogram[view * columns + column * bin + i];
    }
    float *slopes = level.slopes + view * level.columns;
    for (int column = 0; column < level.columns; column++)
      for (int reach = 1; reach <= 3; reach++) {
        static const float weights[] = {0, 5, 4, 1}; // a binomial blur, differentiated
        slopes[column] += weights[reach] * (binned[MIN(column + reach, level.columns - 1)] -
                                            binned[MAX(column - reach, 0)]);
      }
  }
  return level;
}

// A place between two views. A sweep that is not a full turn is extrapolated by a little over half
// a step, which makes the ends of a half turn meet.
typedef struct {
  int before, after;
  float share;
} Between;

static gboolean locate(const MiSweep *sweep, double angle, Between *place) {
  const double *angles = sweep->angles;
  int last = sweep->count - 1;
  double reach = sweep->full_turn ? 0 : 0.75 * sweep->step;
  angle = angles[0] - reach + wrap(angle - angles[0] + reach);
  if (sweep->full_turn && angle > angles[last]) {
    *place = (Between){last, 0, (angle - angles[last]) / (angles[0] + TURN - angles[last])};
    return TRUE;
  }
  int i = CLAMP((int)((angle - angles[0]) / sweep->step), 0, last - 1);
  while (i > 0 && angles[i] > angle)
    i--;
  while (i < last - 1 && angles[i + 1] < angle)
    i++;
  *place = (Between){i, i + 1, (angle - angles[i]) / (angles[i + 1] - angles[i])};
  return angle <= angles[last] + reach;
}

static double slope_at(const Level *level, const Between *place, int column) {
  float before = level->slopes[(gsize)place->before * level->columns + column];
  float after = level->slopes[(gsize)place->after * level->columns + column];
  return before + place->share * (after - before);
}

// For an axis at column `twice` / 2, where mirrored columns need no interpolation. The ray at view
// angle a and fan angle g returns at a + π + 2 g and −g.
static double mismatch(const Level *level, int twice) {
  const MiSweep *sweep = level->sweep;
  int first = MAX(0, twice - level->columns + 1), last = MIN(level->columns - 1, twice);
  g_autofree double *turns = g_new(double, MAX(level->columns, 1));
  double widest = 0;
  for (int column = first; column <= last; column++) {
    turns[column] = G_PI + 2 * atan((column - twice / 2.0) * level->bin * sweep->fan);
    widest = MAX(widest, fabs(turns[column] - G_PI));
  }
  // Of two opposite rays one lies among the first `leading` views.
  double overlap = (sweep->count + 1) * sweep->step - G_PI + widest;
  int leading =
      sweep->full_turn ? sweep->count : MIN(sweep->count, (int)round(overlap / sweep->step));
  double difference = 0, energy = 0;
  for (int i = 0; i < leading; i += leading / level->pairs + 1) {
    double angle = sweep->angles[i] - sweep->step / 2;
    Between here, opposite;
    locate(sweep, angle, &here);
    for (int column = first; column <= last; column++) {
      if (!locate(sweep, angle + turns[column], &opposite))
        continue;
      double a = slope_at(level, &here, column), b = -slope_at(level, &opposite, twice - column);
      difference += (a - b) * (a - b);
      energy += a * a + b * b;
    }
  }
  return energy > 0 ? difference / energy : 1;
}

// The best of the candidates `low` .. `high`, refined by a parabola, in unbinned columns.
static MiMirror search(const Level *level, int low, int high) {
  int best = low;
  double least = INFINITY;
  for (int twice = low; twice <= high; twice++) {
    double value = mismatch(level, twice);
    if (value < least) {
      least = value;
      best = twice;
    }
  }
  double left = mismatch(level, best - 1), right = mismatch(level, best + 1);
  if (!(left >= least && right >= least && left + right > 2 * least))
    return (MiMirror){NAN, 1};
  double twice = best + (left - right) / (2 * (left + right - 2 * least));
  return (MiMirror){(twice / 2 + 0.5) * level->bin - 0.5, least};
}

MiMirror mi_sweep_find_mirror(const MiSweep *sweep, const float *sinogram, int columns) {
  int coarsest = 1;
  while (columns / coarsest > COARSE_COLUMNS)
    coarsest *= 2;
  MiMirror mirror = {0};
  for (int bin = coarsest; bin >= 1 && !isnan(mirror.column); bin /= 2) {
    Level level = make_level(sweep, sinogram, columns, bin);
    int margin =
        (int)(2 * level.columns * (sweep->full_turn ? MARGIN_FULL_TURN : MARGIN_HALF_TURN));
    if (bin == coarsest) {
      Level sparse = level;
      sparse.pairs = COARSE_PAIRS;
      mirror = search(&sparse, margin, 2 * (level.columns - 1) - margin);
    }
    double guess = round(2 * (mirror.column + 0.5) / bin - 1);
    if (!isnan(guess))
      mirror = search(&level, (int)guess - 3, (int)guess + 3);
    g_free(level.slopes);
  }
  return mirror;
}
