#include "app/lab/voxel-drawing.h"

#include <math.h>

#define ARROW_HEAD 7.0

// From above, a ray that passes the voxel: its point nearest the centre, and its unit direction.
static void find_ray(const MiCamera *camera, const MiGrid *voxel, double column, double point[2],
                     double direction[2]) {
  double source[3], step[3];
  mi_camera_ray(camera, MI_BEAM_CONE, (double[]){column, 0}, source, step);
  double along = 0;
  for (int axis = MI_X; axis <= MI_Y; axis++) {
    direction[axis] = step[axis] / hypot(step[MI_X], step[MI_Y]);
    along += (voxel->centre[axis] - source[axis]) * direction[axis];
  }
  for (int axis = MI_X; axis <= MI_Y; axis++)
    point[axis] = source[axis] + along * direction[axis];
}

static void trace_ray(cairo_t *cr, const MiFrame *frame, const double point[2],
                      const double direction[2], double reach) {
  cairo_new_sub_path(cr);
  for (int side = -1; side <= 1; side += 2)
    mi_frame_line_to(frame, cr, point[MI_X] + side * reach * direction[MI_X],
                     point[MI_Y] + side * reach * direction[MI_Y]);
}

static void draw_arrow(cairo_t *cr, const MiFrame *frame, const MiCamera *camera,
                       const MiGrid *voxel) {
  double pixel[2], point[2], direction[2];
  mi_camera_project(camera, voxel->centre, pixel);
  find_ray(camera, voxel, pixel[MI_COLUMN], point, direction);
  trace_ray(cr, frame, point, direction, 0.64 * voxel->voxel[MI_X]);
  double x = 0, y = 0, back = atan2(direction[MI_Y], -direction[MI_X]);
  cairo_get_current_point(cr, &x, &y);
  for (int side = -1; side <= 1; side += 2) {
    cairo_move_to(cr, x, y);
    cairo_rel_line_to(cr, ARROW_HEAD * cos(back + side * 0.5), ARROW_HEAD * sin(back + side * 0.5));
  }
  mi_draw_highlight(cr, MI_WHITE);
}

void mi_draw_column_cuts(cairo_t *cr, const MiFrame *frame, const MiFootprints *footprints,
                         const MiGrid *voxel) {
  const MiPlane *shadow = footprints->planes[MI_FOOTPRINT_CUTTING_VOXEL];
  for (int column = 0; column <= shadow->width; column++) {
    double point[2], direction[2];
    find_ray(&footprints->camera, voxel, mi_plane_x(shadow, column - 0.5), point, direction);
    trace_ray(cr, frame, point, direction, 2 * voxel->voxel[MI_X]);
  }
  mi_frame_rectangle(frame, cr, mi_grid_position(voxel, MI_X, -0.5),
                     mi_grid_position(voxel, MI_Y, -0.5), mi_grid_position(voxel, MI_X, 0.5),
                     mi_grid_position(voxel, MI_Y, 0.5));
  cairo_set_line_width(cr, 1.3);
  mi_draw_set_colour(cr, (MiColour){0.15, 0.55, 0.95}, 1);
  cairo_stroke(cr);
  draw_arrow(cr, frame, &footprints->camera, voxel);
}
