#include "app/scene.h"

#include <math.h>

#define ARROW_HEAD 9.0
#define TRIAD_LENGTH 36.0

double mi_scene_project(const MiScene *scene, const double point[3], double *x, double *y) {
  double across = 0, upwards = 0, depth = 0;
  for (int axis = 0; axis < 3; axis++) {
    double offset = point[axis] - scene->centre[axis];
    across += offset * scene->right[axis];
    upwards += offset * scene->up[axis];
    depth += offset * scene->towards[axis];
  }
  *x = scene->x + across * scene->scale;
  *y = scene->y - upwards * scene->scale;
  return depth;
}

typedef struct {
  double x, y;
} Pixel;

static Pixel to_pixel(const MiScene *scene, const double point[3]) {
  Pixel pixel;
  mi_scene_project(scene, point, &pixel.x, &pixel.y);
  return pixel;
}

void mi_scene_move_to(const MiScene *scene, cairo_t *cr, const double point[3]) {
  Pixel pixel = to_pixel(scene, point);
  cairo_move_to(cr, pixel.x, pixel.y);
}

void mi_scene_line_to(const MiScene *scene, cairo_t *cr, const double point[3]) {
  Pixel pixel = to_pixel(scene, point);
  cairo_line_to(cr, pixel.x, pixel.y);
}

void mi_scene_line(const MiScene *scene, cairo_t *cr, const double from[3], const double to[3]) {
  mi_scene_move_to(scene, cr, from);
  mi_scene_line_to(scene, cr, to);
}

void mi_scene_arrow(const MiScene *scene, cairo_t *cr, const double from[3], const double to[3]) {
  Pixel tail = to_pixel(scene, from), tip = to_pixel(scene, to);
  mi_scene_line(scene, cr, from, to);
  if (hypot(tip.x - tail.x, tip.y - tail.y) < 1)
    return;
  double back = atan2(tail.y - tip.y, tail.x - tip.x);
  cairo_move_to(cr, tip.x + ARROW_HEAD * cos(back - 0.4), tip.y + ARROW_HEAD * sin(back - 0.4));
  cairo_line_to(cr, tip.x, tip.y);
  cairo_line_to(cr, tip.x + ARROW_HEAD * cos(back + 0.4), tip.y + ARROW_HEAD * sin(back + 0.4));
}

void mi_scene_dot(const MiScene *scene, cairo_t *cr, const double point[3], double pixels) {
  Pixel pixel = to_pixel(scene, point);
  cairo_new_sub_path(cr);
  cairo_arc(cr, pixel.x, pixel.y, pixels, 0, 2 * G_PI);
}

void mi_scene_grid(const MiScene *scene, cairo_t *cr, const MiGrid *grid) {
  double corners[8][3];
  for (int corner = 0; corner < 8; corner++)
    for (int axis = 0; axis < 3; axis++)
      corners[corner][axis] =
          mi_grid_position(grid, axis, corner >> axis & 1 ? grid->size[axis] - 0.5 : -0.5);
  for (int corner = 0; corner < 8; corner++)
    for (int axis = 0; axis < 3; axis++)
      if (!(corner >> axis & 1))
        mi_scene_line(scene, cr, corners[corner], corners[corner | 1 << axis]);
}

void mi_scene_label(const MiScene *scene, cairo_t *cr, const double point[3], const char *text) {
  Pixel pixel = to_pixel(scene, point);
  mi_draw_text(cr, pixel.x + 8, pixel.y - 4, text, (MiTextStyle){.down = 1});
}

static void draw_triad(const MiScene *scene, cairo_t *cr, double x, double y) {
  MiScene triad = *scene;
  triad.x = x;
  triad.y = y;
  triad.scale = TRIAD_LENGTH;
  triad.centre[MI_X] = triad.centre[MI_Y] = triad.centre[MI_Z] = 0;
  for (int axis = 0; axis < 3; axis++) {
    double tip[3] = {0};
    tip[axis] = 1;
    mi_scene_arrow(&triad, cr, triad.centre, tip);
    cairo_stroke(cr);
    gboolean end_on = fabs(scene->towards[axis]) > 0.97;
    tip[axis] = 1.3;
    Pixel place = end_on ? (Pixel){x - 9, y + 9} : to_pixel(&triad, tip);
    mi_draw_text(cr, place.x, place.y, (char[]){"xyz"[axis], '\0'},
                 (MiTextStyle){.across = 0.5, .down = 0.5});
  }
}

static void draw_scale_bar(const MiScene *scene, cairo_t *cr, double right, double y) {
  double longest = 140 / scene->scale, power = pow(10, floor(log10(longest)));
  double length = power * (longest >= 5 * power ? 5 : longest >= 2 * power ? 2 : 1);
  double left = right - length * scene->scale;
  cairo_move_to(cr, left, y - 4);
  cairo_line_to(cr, left, y);
  cairo_line_to(cr, right, y);
  cairo_line_to(cr, right, y - 4);
  cairo_stroke(cr);
  g_autofree char *text = g_strdup_printf("%g mm", length);
  mi_draw_text(cr, (left + right) / 2, y - 4, text, (MiTextStyle){.across = 0.5, .down = 1});
}

void mi_scene_draw_legend(const MiScene *scene, cairo_t *cr, MiBox box) {
  mi_draw_set_colour(cr, scene->ink, 0.8);
  cairo_set_line_width(cr, 1.2);
  draw_triad(scene, cr, box.x + 1.8 * TRIAD_LENGTH, box.y + box.height - 1.6 * TRIAD_LENGTH);
  draw_scale_bar(scene, cr, box.x + box.width - 18, box.y + box.height - 14);
}
