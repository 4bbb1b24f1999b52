#include "study/lessons/measures.h"

#include "pet/inspect/findings.h"
#include "study/inspect/sources.h"
#include "study/simulate/panels.h"

#include <math.h>

// Sums over the voxels whose centres lie in the ball.
typedef struct {
  double count, image, image_squares, truth, truth_squares, error_squares;
} Sums;

static Sums add_up(const MiSubject *subject) {
  const MiImage *image = subject->result->volume->image, *truth = subject->result->truth;
  const MiGrid *grid = &image->grid;
  Sums sums = {0};
  for (gsize i = 0; i < mi_grid_count(grid); i++) {
    double distance = 0, value = image->values[i], true_value = truth ? truth->values[i] : NAN;
    gsize rest = i;
    for (int axis = 0; axis < 3; rest /= grid->size[axis++])
      distance += pow(
          mi_grid_position(grid, axis, (double)(rest % grid->size[axis])) - subject->ball[axis], 2);
    if (sqrt(distance) > subject->ball[3])
      continue;
    sums.count++;
    sums.image += value;
    sums.image_squares += value * value;
    sums.truth += true_value;
    sums.truth_squares += true_value * true_value;
    sums.error_squares += pow(value - true_value, 2);
  }
  return sums;
}

static double take_error(const MiSubject *subject) {
  Sums sums = add_up(subject);
  return 100 * sqrt(sums.error_squares / sums.truth_squares);
}

static double take_mean(const MiSubject *subject) {
  Sums sums = add_up(subject);
  return sums.image / sums.count;
}

static double take_recovery(const MiSubject *subject) {
  Sums sums = add_up(subject);
  return sums.image / sums.truth;
}

static double take_noise(const MiSubject *subject) {
  Sums sums = add_up(subject);
  return 100 * sqrt(sums.count * sums.image_squares - sums.image * sums.image) / sums.image;
}

static double take_best_iteration(const MiSubject *subject) {
  const GArray *errors = subject->result->errors;
  guint best = 0;
  for (guint i = 1; i < errors->len; i++)
    if (g_array_index(errors, double, i) < g_array_index(errors, double, best))
      best = i;
  return errors->len > 0 ? best + 1.0 : NAN;
}

static double take_objective(const MiSubject *subject) {
  const GArray *objective = subject->result->objective;
  return objective->len > 0 ? g_array_index(objective, double, objective->len - 1) : NAN;
}

// The column at the centre of mass of each row of a panel, or NULL.
static GArray *trace_centres(const MiScan *scan, MiPanel panel) {
  g_autoptr(MiPlane) plane = mi_panel_cut_data(panel, scan, NULL);
  GArray *centres = plane ? g_array_new(FALSE, FALSE, sizeof(double)) : NULL;
  for (int row = 0; plane && row < plane->height; row++) {
    double moment = 0, mass = 0;
    for (int column = 0; column < plane->width; column++) {
      gsize cell = (gsize)row * plane->width + column;
      double value = mi_plane_get_mark(plane, cell) == MI_MARK_NONE ? plane->values[cell] : 0;
      moment += value * column;
      mass += value;
    }
    g_array_append_vals(centres, &(double){moment / mass}, 1);
  }
  return centres;
}

static double take_swing(const MiSubject *subject) {
  g_autoptr(GArray) centres = trace_centres(subject->scan, MI_PANEL_SINOGRAM);
  double least = NAN, greatest = NAN;
  for (guint i = 0; centres && i < centres->len; i++) {
    least = fmin(least, g_array_index(centres, double, i));
    greatest = fmax(greatest, g_array_index(centres, double, i));
  }
  return greatest - least;
}

static double take_zigzag(const MiSubject *subject) {
  g_autoptr(GArray) centres = trace_centres(subject->scan, MI_PANEL_STORED);
  double sum = 0;
  for (guint i = 0; centres && i < centres->len; i++)
    sum += (i % 2 ? 2 : -2) * g_array_index(centres, double, i) / centres->len;
  return centres ? fabs(sum) : NAN;
}

static double take_faulty(const MiSubject *subject) {
  const MiPetScan *scan = mi_pet_scan(subject->scan);
  g_autoptr(MiCounts) counts = mi_scan_has_counts(scan) ? mi_scan_counts(scan, NULL, NULL) : NULL;
  g_autoptr(MiFindings) findings = counts ? mi_findings_new(counts, NULL, NULL) : NULL;
  g_autoptr(GArray) ids = findings ? mi_findings_to_mask(findings) : NULL;
  return ids ? (double)ids->len : NAN;
}

static double take_lines(const MiSubject *subject) {
  const MiPetScan *scan = mi_pet_scan(subject->scan);
  return scan && scan->binning ? (double)scan->binning->n_bins : NAN;
}

static double take_planes(const MiSubject *subject) {
  const MiPetScan *scan = mi_pet_scan(subject->scan);
  if (!scan || !scan->binning)
    return NAN;
  return (double)(scan->map ? scan->map->n_planes : scan->binning->n_ring_pairs);
}

const MiLessonMeasure *mi_lesson_measure_find(const char *name, GError **error) {
  static const MiLessonMeasure measures[] = {
      {"error", TRUE, take_error},
      {"mean", TRUE, take_mean},
      {"recovery", TRUE, take_recovery},
      {"noise", TRUE, take_noise},
      {"best-iteration", TRUE, take_best_iteration},
      {"objective", TRUE, take_objective},
      {"swing", FALSE, take_swing},
      {"zigzag", FALSE, take_zigzag},
      {"faulty-detectors", FALSE, take_faulty},
      {"lines", FALSE, take_lines},
      {"planes", FALSE, take_planes},
  };
  g_autoptr(GString) names = g_string_new("");
  for (gsize i = 0; i < G_N_ELEMENTS(measures); i++) {
    if (g_strcmp0(name, measures[i].name) == 0)
      return &measures[i];
    g_string_append_printf(names, i == 0 ? "%s" : ", %s", measures[i].name);
  }
  return mi_fail_null(error, MI_ERROR_FORMAT, _("“measure” takes: %s."), names->str);
}
