#include "operators/ct/fbp-orbit.h"

#include "base/units.h"

#include <stdlib.h>

#define SAME_ANGLE 1e-6
#define LEAST_HOLE mi_radians(10)
#define WIDE_STEP mi_radians(20)
#define NOTABLE_SLANT mi_radians(2)

static const MiVec z_axis = {{0, 0, 1}};

// What goes round: the source, or the direction of a parallel beam.
static MiVec traveller(const MiPinhole *pinhole, MiBeam beam) {
  return beam == MI_BEAM_CONE ? pinhole->origin.first : pinhole->direction.first;
}

static double spread_along(const MiVec *points, int count, MiVec direction) {
  double least = INFINITY, greatest = -INFINITY;
  for (int i = 0; i < count; i++) {
    least = MIN(least, mi_vec_dot(points[i], direction));
    greatest = MAX(greatest, mi_vec_dot(points[i], direction));
  }
  return greatest - least;
}

static MiVec mean_of(const MiVec *points, int count) {
  MiVec mean = {{0}};
  for (int i = 0; i < count; i++)
    mean = mi_vec_add(mean, 1.0 / count, points[i]);
  return mean;
}

// The normal of the plane through the points. An orbit that only wobbles about z keeps z.
static MiVec fit_axis(const MiVec *points, int count) {
  MiVec mean = mean_of(points, count), scatter[3] = {0}, normal = {{0}};
  for (int i = 0; i < count; i++) {
    MiVec offset = mi_vec_add(points[i], -1, mean);
    for (int axis = 0; axis < 3; axis++)
      scatter[axis] = mi_vec_add(scatter[axis], offset.at[axis], offset);
  }
  for (int axis = 0; axis < 3; axis++) {
    MiVec candidate = mi_vec_cross(scatter[axis], scatter[(axis + 1) % 3]);
    if (mi_vec_length(candidate) > mi_vec_length(normal))
      normal = candidate;
  }
  double trace = scatter[0].at[0] + scatter[1].at[1] + scatter[2].at[2];
  if (scatter[2].at[2] <= 1e-4 * trace || mi_vec_length(normal) <= 1e-12 * trace * trace)
    return z_axis;
  return mi_vec_unit(normal);
}

// Least squares for the point that all sources are equally far from, or that all parallel views
// show at the same distance from the middle of the detector. `guess` fixes what they leave open.
static MiVec fit_centre(const MiFbpOrbit *orbit, const MiCtGeometry *geometry,
                        const MiPinhole *pinholes, const MiVec plane[2], MiVec guess) {
  MiVec normal[3] = {0}, right = {{0}}, inverse[3];
  for (int v = 0; v < geometry->views; v++) {
    MiVec middle =
        mi_field_at(&pinholes[v].origin, (geometry->columns - 1) / 2.0, (geometry->rows - 1) / 2.0);
    MiVec from = mi_vec_reject(mi_vec_add(middle, -1, guess), orbit->axis);
    MiVec way = orbit->beam == MI_BEAM_CONE
                    ? mi_vec_scale(2, from)
                    : mi_vec_cross(orbit->axis, pinholes[v].direction.first);
    MiVec row = {{mi_vec_dot(way, plane[0]), mi_vec_dot(way, plane[1]), 1}};
    right = mi_vec_add(right, mi_vec_dot(orbit->beam == MI_BEAM_CONE ? from : way, from), row);
    for (int i = 0; i < 3; i++)
      normal[i] = mi_vec_add(normal[i], row.at[i], row);
  }
  double size = normal[0].at[0] + normal[1].at[1];
  if (mi_vec_invert(normal, inverse) > 1e-7 * size * size * geometry->views)
    for (int i = 0; i < 2; i++)
      guess = mi_vec_add(guess, mi_vec_dot(inverse[i], right), plane[i]);
  return guess;
}

static MiVec to_centre(const MiFbpOrbit *orbit, MiVec origin) {
  return mi_vec_reject(mi_vec_add(orbit->centre, -1, origin), orbit->axis);
}

// How far a ray passes beside the axis: the fan angle, or a distance in a parallel beam. The same
// line, measured from the other side, has the opposite sign.
static double side_of(const MiFbpOrbit *orbit, MiVec origin, MiVec direction) {
  MiVec inward = to_centre(orbit, origin);
  double beside = mi_vec_dot(mi_vec_cross(inward, direction), orbit->axis);
  return orbit->beam == MI_BEAM_CONE ? atan2(beside, mi_vec_dot(inward, direction)) : beside;
}

// What all views reach on the two sides of the axis, and the detector's height there.
typedef struct {
  double low, high, height;
} Field;

static Field measure_field(const MiFbpOrbit *orbit, const MiCtGeometry *geometry,
                           const MiPinhole *pinholes) {
  Field field = {-INFINITY, INFINITY, 0};
  for (int v = 0; v < geometry->views; v++) {
    double low = INFINITY, high = -INFINITY;
    MiVec edges[4];
    for (int edge = 0; edge < 4; edge++) {
      double column = (edge < 2 ? edge : 0.5) * geometry->columns - 0.5;
      double row = (edge < 2 ? 0.5 : edge - 2) * geometry->rows - 0.5;
      MiVec origin = mi_field_at(&pinholes[v].origin, column, row);
      MiVec direction = mi_field_at(&pinholes[v].direction, column, row);
      low = MIN(low, side_of(orbit, origin, direction));
      high = MAX(high, side_of(orbit, origin, direction));
      edges[edge] = mi_vec_scale(mi_vec_length(to_centre(orbit, origin)), direction);
    }
    field = (Field){MAX(field.low, low), MIN(field.high, high),
                    MAX(field.height, spread_along(edges, 4, orbit->axis))};
  }
  return field;
}

typedef struct {
  double angle;
  int view;
} Place;

static int compare_places(const void *a, const void *b) {
  double first = ((const Place *)a)->angle, second = ((const Place *)b)->angle;
  return (first > second) - (first < second);
}

static double wrap(double angle, double period) {
  return angle - period * floor((angle + SAME_ANGLE) / period);
}

static double gap_after(const Place *places, int count, int i, double period) {
  return i + 1 < count ? places[i + 1].angle - places[i].angle
                       : places[0].angle + period - places[i].angle;
}

typedef struct {
  double start, arc; // `arc` is 0 where the views go all the way round
  double step;       // the usual one
  int n_holes;
} Coverage;

// Gives each view the angle up to halfway to its neighbours, which repeated views divide. Only the
// widest hole is left open.
static Coverage share_angles(MiFbpStop *stops, int count, double period) {
  g_autofree Place *places = g_new(Place, count), *gaps = g_new(Place, count);
  for (int v = 0; v < count; v++)
    places[v] = (Place){wrap(stops[v].angle, period), v};
  qsort(places, count, sizeof *places, compare_places);
  int n_gaps = 0;
  for (int i = 0; i < count; i++)
    if (gap_after(places, count, i, period) > SAME_ANGLE || i == count - 1)
      gaps[n_gaps++] = (Place){gap_after(places, count, i, period), i};
  qsort(gaps, n_gaps, sizeof *gaps, compare_places);
  // The upper quartile, since a second turn may lie close beside the first.
  double usual = gaps[MAX(n_gaps - 2, 0) * 3 / 4].angle;
  Coverage coverage = {.step = usual};
  for (int i = 0; i < n_gaps; i++)
    coverage.n_holes += gaps[i].angle > MAX(2.9 * usual, LEAST_HOLE);
  const Place *widest = &gaps[n_gaps - 1];
  int open = coverage.n_holes > 0 ? widest->view : -1;
  if (open >= 0) {
    coverage.start = places[(open + 1) % count].angle - usual / 2;
    coverage.arc = period - widest->angle + usual;
  }

  double before = open == count - 1 ? usual : gap_after(places, count, count - 1, period);
  for (int first = 0, last = 0; last < count; last++) {
    double after = last == open ? usual : gap_after(places, count, last, period);
    if (after <= SAME_ANGLE && last < count - 1)
      continue;
    for (int i = first; i <= last; i++)
      stops[places[i].view].share = (before + after) / 2 / (last - first + 1);
    first = last + 1;
    before = after;
  }
  return coverage;
}

static void warn_of_limited_angle(double arc, double needed, const MiTask *task) {
  mi_task_note(task,
               _("The views cover %.0f° of the %.0f° that filtered back-projection needs, so "
                 "expect streaks and missing edges. An iterative algorithm does better."),
               mi_degrees(arc), mi_degrees(needed));
}

static void choose_weights(MiFbpOrbit *orbit, int views, Field field, const MiTask *task) {
  Coverage coverage = share_angles(orbit->stops, views, 2 * G_PI);
  double overlap = MIN(-field.low, field.high), reach = MAX(-field.low, field.high);
  orbit->repetition = 1;
  if (overlap <= 0)
    mi_task_note(task, _("The rotation axis misses the detector, so the middle of the object was "
                         "not measured."));
  if (coverage.arc == 0 && overlap > 0 && overlap < 0.9 * reach) {
    orbit->overlap = overlap;
    orbit->feather = MIN(overlap, reach - overlap);
    orbit->long_side = field.high > -field.low ? 1 : -1;
    mi_task_note(task, _("The detector is offset from the rotation axis, so offset-detector "
                         "weights are applied."));
  } else if (coverage.arc == 0 && (overlap <= 0 || orbit->beam == MI_BEAM_CONE)) {
    orbit->repetition = overlap > 0 ? 2 : 1;
  } else if (orbit->beam == MI_BEAM_PARALLEL) {
    coverage = share_angles(orbit->stops, views, G_PI);
    if (coverage.arc > 0)
      warn_of_limited_angle(coverage.arc, G_PI, task);
  } else {
    orbit->arc = coverage.arc;
    for (int v = 0; v < views; v++)
      orbit->stops[v].angle = wrap(orbit->stops[v].angle - coverage.start, 2 * G_PI);
    if (orbit->arc < G_PI + 2 * MAX(overlap, 0) - mi_radians(1))
      warn_of_limited_angle(orbit->arc, G_PI + 2 * MAX(overlap, 0), task);
    else
      mi_task_note(task, _("This is a short scan over %.0f°, so Parker weights are applied."),
                   mi_degrees(orbit->arc));
  }
  if (coverage.n_holes > 1)
    mi_task_note(task, _("The views leave %d wide gaps in angle, so expect streaks."),
                 coverage.n_holes);
  if (coverage.step > WIDE_STEP)
    mi_task_note(task,
                 _("The views are %.0f° apart, too few for filtered back-projection. An iterative "
                   "algorithm does better."),
                 mi_degrees(coverage.step));
}

// Parallel rays that go round on a cone, as in laminography, never measure some frequencies.
static void warn_of_slant(const MiFbpOrbit *orbit, MiVec direction, const MiTask *task) {
  double slant = asin(fabs(mi_vec_dot(direction, orbit->axis)));
  if (orbit->beam == MI_BEAM_PARALLEL && slant > NOTABLE_SLANT)
    mi_task_note(task,
                 _("The rays are %.0f° off a right angle to the rotation axis, so the image is "
                   "blurred along it and its values are too low."),
                 mi_degrees(slant));
}

MiFbpOrbit *mi_fbp_orbit_new(const MiCtGeometry *geometry, const MiGrid *grid, const MiTask *task,
                             GError **error) {
  int views = geometry->views;
  g_autofree MiFbpOrbit *orbit = g_malloc0(sizeof *orbit + views * sizeof(MiFbpStop));
  g_autofree MiPinhole *pinholes = g_new(MiPinhole, views);
  g_autofree MiVec *path = g_new0(MiVec, views);
  orbit->beam = geometry->beam;
  for (int v = 0; v < views; v++) {
    pinholes[v] = mi_pinhole(&geometry->cameras[v], orbit->beam);
    path[v] = traveller(&pinholes[v], orbit->beam);
  }
  orbit->axis = fit_axis(path, views);
  MiVec aside = fabs(orbit->axis.at[MI_X]) < 0.7 ? (MiVec){{1, 0, 0}} : z_axis, plane[2];
  plane[0] = mi_vec_unit(mi_vec_reject(aside, orbit->axis));
  plane[1] = mi_vec_cross(orbit->axis, plane[0]);
  orbit->centre = fit_centre(orbit, geometry, pinholes, plane, mi_vec_from(grid->centre));
  for (int v = 0; v < views; v++) {
    MiVec way = orbit->beam == MI_BEAM_CONE ? to_centre(orbit, path[v]) : path[v];
    orbit->stops[v].angle = atan2(mi_vec_dot(way, plane[1]), mi_vec_dot(way, plane[0]));
  }

  Field field = measure_field(orbit, geometry, pinholes);
  double stray = spread_along(path, views, orbit->axis);
  double wobble = 0.01 * mi_vec_length(to_centre(orbit, path[0]));
  if (orbit->beam == MI_BEAM_CONE ? stray > CLAMP(wobble, 0.1 * field.height, field.height)
                                  : stray > 0.1)
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("The views follow a helix or another path that is not a circle, which "
                          "FBP and FDK cannot reconstruct. Use an iterative algorithm such as "
                          "CGLS."));
  choose_weights(orbit, views, field, task);
  warn_of_slant(orbit, path[0], task);
  return g_steal_pointer(&orbit);
}

// Rises smoothly from 0 to 1 as `way` goes from 0 to `length`.
static double rise(double way, double length) {
  if (way >= length)
    return 1;
  return way <= 0 ? 0 : pow(sin(G_PI_2 * way / length), 2);
}

double mi_fbp_orbit_weight(const MiFbpOrbit *orbit, int view, MiVec origin, MiVec direction) {
  const MiFbpStop *stop = &orbit->stops[view];
  if (orbit->long_side != 0) {
    double side = orbit->long_side * side_of(orbit, origin, direction);
    double edge = rise(fabs(side) - (orbit->overlap - orbit->feather), orbit->feather);
    return stop->share * (1 + copysign(edge, side)) / 2;
  }
  if (orbit->arc > 0) {
    // The line at (angle, fan) comes again at (angle + π + 2 fan, -fan).
    double fan = side_of(orbit, origin, direction), excess = orbit->arc - G_PI;
    return stop->share * rise(stop->angle, excess - 2 * fan) *
           rise(orbit->arc - stop->angle, excess + 2 * fan);
  }
  return stop->share / orbit->repetition;
}
