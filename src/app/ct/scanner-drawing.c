#include "app/ct/scanner-drawing.h"

#include "ct/trajectory.h"
#include "ct/vector3.h"
#include "study/ct/pictures.h"

#include <math.h>

#define MOST_DOTS 400
#define REACH 14.0 // pixels

enum {
  DETECTOR_COLOUR,
  SOURCE_COLOUR,
  VOLUME_COLOUR
};

// The rays to the detector's corners, in order around it from pixel (0, 0).
typedef struct {
  double start[4][3], end[4][3];
} Beam;

static Beam find_beam(const MiCtScan *scan, int view) {
  Beam beam;
  for (int corner = 0; corner < 4; corner++)
    mi_ct_scan_ray(scan, view,
                   (double[]){(corner == 1 || corner == 2) * scan->geometry->columns - 0.5,
                              (corner >= 2) * scan->geometry->rows - 0.5},
                   beam.start[corner], beam.end[corner]);
  return beam;
}

void mi_ct_scanner_source(const MiCtScan *scan, int view, double source[3]) {
  const MiCtGeometry *geometry = scan->geometry;
  mi_ct_scan_ray(scan, view, (double[]){(geometry->columns - 1) / 2.0, (geometry->rows - 1) / 2.0},
                 source, (double[3]){0});
}

static void widen(double low[3], double high[3], const double point[3]) {
  for (int axis = 0; axis < 3; axis++) {
    low[axis] = fmin(low[axis], point[axis]);
    high[axis] = fmax(high[axis], point[axis]);
  }
}

void mi_ct_scanner_bounds(const MiCtScan *scan, double low[3], double high[3]) {
  const MiGrid *grid = &scan->base.grid;
  for (int axis = 0; axis < 3; axis++) {
    low[axis] = mi_grid_position(grid, axis, -0.5);
    high[axis] = mi_grid_position(grid, axis, grid->size[axis] - 0.5);
  }
  for (int view = 0; view < scan->geometry->views; view++) {
    Beam beam = find_beam(scan, view);
    for (int corner = 0; corner < 4; corner++) {
      widen(low, high, beam.start[corner]);
      widen(low, high, beam.end[corner]);
    }
  }
}

int mi_ct_scanner_view_at(const MiScene *scene, const MiCtScan *scan, double x, double y) {
  int nearest = -1;
  double least = REACH;
  for (int view = 0; view < scan->geometry->views; view++) {
    double source[3], source_x = 0, source_y = 0;
    mi_ct_scanner_source(scan, view, source);
    mi_scene_project(scene, source, &source_x, &source_y);
    if (hypot(source_x - x, source_y - y) < least) {
      least = hypot(source_x - x, source_y - y);
      nearest = view;
    }
  }
  return nearest;
}

static void draw_trajectory(cairo_t *cr, const MiScene *scene, const MiCtScan *scan) {
  int views = scan->geometry->views;
  double source[3];
  for (int view = 0; view < views; view++) {
    mi_ct_scanner_source(scan, view, source);
    mi_scene_line_to(scene, cr, source);
  }
  mi_draw_set_colour(cr, mi_accent_colour(SOURCE_COLOUR), 0.5);
  cairo_stroke(cr);
  for (int view = 0; views <= MOST_DOTS && view < views; view++) {
    mi_ct_scanner_source(scan, view, source);
    mi_scene_dot(scene, cr, source, 1.5);
  }
  cairo_fill(cr);
}

// An arrow just outside the trajectory, the way that the source moves on from `view`.
static void draw_sense(cairo_t *cr, const MiScene *scene, const MiCtScan *scan, int view) {
  MiTrajectory path = mi_ct_geometry_trajectory(scan->geometry);
  if (path.first_angle == path.last_angle)
    return;
  double source[3], points[2][3] = {{0}};
  mi_ct_scanner_source(scan, view, source);
  double radius = 1.07 * hypot(source[MI_X], source[MI_Y]);
  double step = copysign(0.05, path.last_angle - path.first_angle);
  for (int i = 2; i <= 10; i++) {
    double angle = atan2(source[MI_Y], source[MI_X]) + i * step, *point = points[i % 2];
    point[MI_X] = radius * cos(angle);
    point[MI_Y] = radius * sin(angle);
    point[MI_Z] = source[MI_Z];
    mi_scene_line_to(scene, cr, point);
  }
  mi_scene_arrow(scene, cr, points[1], points[0]);
  cairo_stroke(cr);
}

// Above the point, clear of the lines that meet there.
static void label(cairo_t *cr, const MiScene *scene, const double point[3], const char *text) {
  double place[3];
  mi_step3(place, point, 10 / scene->scale, scene->up);
  mi_draw_set_colour(cr, scene->ink, 1);
  mi_scene_label(scene, cr, place, text);
}

static void outline(cairo_t *cr, const MiScene *scene, double corners[4][3]) {
  for (int corner = 0; corner < 4; corner++)
    (corner == 0 ? mi_scene_move_to : mi_scene_line_to)(scene, cr, corners[corner]);
  cairo_close_path(cr);
}

static void draw_detector(cairo_t *cr, const MiScene *scene, Beam *beam) {
  outline(cr, scene, beam->end);
  mi_draw_set_colour(cr, mi_accent_colour(DETECTOR_COLOUR), 0.25);
  cairo_fill_preserve(cr);
  mi_draw_set_colour(cr, mi_accent_colour(DETECTOR_COLOUR), 1);
  cairo_stroke(cr);
  mi_scene_dot(scene, cr, beam->end[0], 3);
  cairo_fill(cr);
  label(cr, scene, beam->end[0], _("Detector, pixel (0, 0)"));
}

static void draw_source(cairo_t *cr, const MiScene *scene, const MiCtScan *scan, int view,
                        Beam *beam) {
  for (int corner = 0; corner < 4; corner++)
    mi_scene_line(scene, cr, beam->start[corner], beam->end[corner]);
  outline(cr, scene, beam->start);
  mi_draw_set_colour(cr, mi_accent_colour(SOURCE_COLOUR), 0.7);
  cairo_stroke(cr);
  double source[3];
  mi_ct_scanner_source(scan, view, source);
  mi_draw_set_colour(cr, mi_accent_colour(SOURCE_COLOUR), 1);
  mi_scene_dot(scene, cr, source, 5);
  cairo_fill(cr);
  cairo_set_line_width(cr, 2);
  draw_sense(cr, scene, scan, view);
  label(cr, scene, source, scan->geometry->beam == MI_BEAM_CONE ? _("Source") : _("Beam"));
}

static void draw_volume(cairo_t *cr, const MiScene *scene, const MiCtScan *scan) {
  const MiGrid *grid = &scan->base.grid;
  double reach = 0.5 * mi_grid_extent(grid, MI_Z) + 0.6 * mi_grid_extent(grid, MI_X);
  double top[] = {0, 0, grid->centre[MI_Z] + reach};
  mi_draw_set_colour(cr, scene->ink, 0.6);
  cairo_set_dash(cr, (double[]){4, 4}, 2, 0);
  mi_scene_line(scene, cr, (double[]){0, 0, grid->centre[MI_Z] - reach}, top);
  cairo_stroke(cr);
  cairo_set_dash(cr, NULL, 0, 0);
  mi_draw_set_colour(cr, mi_accent_colour(VOLUME_COLOUR), 1);
  mi_scene_grid(scene, cr, grid);
  if (scan->is_refined)
    mi_scene_grid(scene, cr, &scan->fine);
  cairo_stroke(cr);
  label(cr, scene, top, _("Axis"));
}

void mi_ct_draw_scanner(cairo_t *cr, const MiScene *scene, const MiCtScan *scan, int view) {
  Beam beam = find_beam(scan, view);
  cairo_set_line_width(cr, 1.2);
  draw_trajectory(cr, scene, scan);
  if (scan->base.has_grid)
    draw_volume(cr, scene, scan);
  draw_detector(cr, scene, &beam);
  draw_source(cr, scene, scan, view, &beam);
}
