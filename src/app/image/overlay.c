#include "app/image/overlay.h"

#include <math.h>

#define CROSSHAIR_GAP 7.0
#define LEAST_GRID_SPACING 8.0
// More lines than this are a fan, and are drawn thinly.
#define MOST_BOLD_LINES 8

static const MiColour crosshair_colour = {0.30, 0.85, 0.95}, line_colour = {1.0, 0.82, 0.15};

typedef struct {
  double x, y;
} Spot;

static Spot spot_of(const MiSliceFrame *slice, const double point[3]) {
  return (Spot){mi_frame_page_x(&slice->frame, point[mi_slice_across(slice->normal)]),
                mi_frame_page_y(&slice->frame, point[mi_slice_up(slice->normal)])};
}

static void add_segment(cairo_t *cr, const MiSliceFrame *slice, const double start[3],
                        const double end[3]) {
  int across = mi_slice_across(slice->normal), up = mi_slice_up(slice->normal);
  mi_frame_move_to(&slice->frame, cr, start[across], start[up]);
  mi_frame_line_to(&slice->frame, cr, end[across], end[up]);
}

static void add_ring(cairo_t *cr, Spot spot, double radius) {
  cairo_new_sub_path(cr);
  cairo_arc(cr, spot.x, spot.y, radius, 0, 2 * G_PI);
}

// Every face, or every second, fourth, …
static int face_stride(const MiGrid *grid, int axis, double points_per_mm) {
  int stride = 1;
  while (stride < grid->size[axis] &&
         stride * grid->voxel[axis] * points_per_mm < LEAST_GRID_SPACING)
    stride *= 2;
  return stride;
}

void mi_overlay_grid(cairo_t *cr, const MiSliceFrame *slice, const MiGrid *grid) {
  const MiFrame *frame = &slice->frame;
  MiBox box = frame->box;
  int across = mi_slice_across(slice->normal), up = mi_slice_up(slice->normal);
  double points_per_mm = box.width / fabs(frame->right - frame->left);
  for (int i = 0, step = face_stride(grid, across, points_per_mm); i < grid->size[across];
       i += step)
    cairo_rectangle(cr, floor(mi_frame_page_x(frame, mi_grid_position(grid, across, i - 0.5))),
                    box.y, 1, box.height);
  for (int i = 0, step = face_stride(grid, up, points_per_mm); i < grid->size[up]; i += step)
    cairo_rectangle(cr, box.x, floor(mi_frame_page_y(frame, mi_grid_position(grid, up, i - 0.5))),
                    box.width, 1);
  mi_draw_set_colour(cr, (MiColour){0.5, 0.5, 0.5}, 0.25);
  cairo_fill(cr);
}

// The gap leaves the voxel itself in sight.
void mi_overlay_crosshair(cairo_t *cr, const MiSliceFrame *slice, const double cursor[3]) {
  MiBox box = slice->frame.box;
  Spot spot = spot_of(slice, cursor);
  double x = floor(spot.x), y = floor(spot.y);
  cairo_rectangle(cr, box.x, y, fmax(x - CROSSHAIR_GAP - box.x, 0), 1);
  cairo_rectangle(cr, fmax(x + CROSSHAIR_GAP + 1, box.x), y, box.width, 1);
  cairo_rectangle(cr, x, box.y, 1, fmax(y - CROSSHAIR_GAP - box.y, 0));
  cairo_rectangle(cr, x, fmax(y + CROSSHAIR_GAP + 1, box.y), 1, box.height);
  mi_draw_set_colour(cr, crosshair_colour, 0.6);
  cairo_fill(cr);
}

static void add_piercing(cairo_t *cr, const MiSliceFrame *slice, const double start[3],
                         const double end[3]) {
  double t = (slice->position - start[slice->normal]) / (end[slice->normal] - start[slice->normal]);
  if (!(t >= 0 && t <= 1))
    return;
  double point[3];
  for (int axis = 0; axis < 3; axis++)
    point[axis] = start[axis] + t * (end[axis] - start[axis]);
  add_ring(cr, spot_of(slice, point), 3.5);
}

void mi_overlay_lines(cairo_t *cr, const MiSliceFrame *slice, const double *ends, guint count) {
  for (gsize i = 0; i < count; i++) {
    add_segment(cr, slice, ends + 6 * i, ends + 6 * i + 3);
    if (count <= MOST_BOLD_LINES) {
      add_piercing(cr, slice, ends + 6 * i, ends + 6 * i + 3);
      mi_draw_highlight(cr, line_colour);
    } else {
      mi_draw_set_colour(cr, line_colour, 0.45);
      cairo_set_line_width(cr, 1);
      cairo_stroke(cr);
    }
  }
}

static gboolean is_in_slice(const MiSliceFrame *slice, const double point[3]) {
  return isnan(slice->position) ||
         fabs(point[slice->normal] - slice->position) <= slice->thickness / 2;
}

// Returns whether it shows, and where its label goes.
static gboolean add_line(cairo_t *cr, const MiSliceFrame *slice, const MiMeasureShape *line,
                         Spot *label) {
  if (!is_in_slice(slice, line->from) || !is_in_slice(slice, line->to)) {
    add_piercing(cr, slice, line->from, line->to);
    return FALSE;
  }
  Spot start = spot_of(slice, line->from), end = spot_of(slice, line->to);
  add_segment(cr, slice, line->from, line->to);
  // The larger ring is where a profile starts.
  add_ring(cr, start, 3.5);
  add_ring(cr, end, 1.5);
  *label = (Spot){end.x + 5, end.y - 5};
  return TRUE;
}

static gboolean add_region(cairo_t *cr, const MiSliceFrame *slice, const MiMeasureShape *region,
                           Spot *label) {
  int normal = slice->normal, across = mi_slice_across(normal), up = mi_slice_up(normal);
  double depth = isnan(slice->position) ? 0
                                        : (slice->position - mi_region_centre(region, normal)) /
                                              (mi_region_size(region, normal) / 2);
  if (!(fabs(depth) <= 1))
    return FALSE;
  double shrink = mi_region_is_round(region, normal) ? sqrt(1 - depth * depth) : 1;
  Spot low = spot_of(slice, region->from), high = spot_of(slice, region->to);
  Spot middle = {(low.x + high.x) / 2, (low.y + high.y) / 2};
  double half_width = fabs(high.x - low.x) / 2 * (mi_region_is_round(region, across) ? shrink : 1);
  double half_height = fabs(high.y - low.y) / 2 * (mi_region_is_round(region, up) ? shrink : 1);
  if (mi_region_is_round(region, across) && mi_region_is_round(region, up))
    add_ring(cr, middle, half_width);
  else
    cairo_rectangle(cr, middle.x - half_width, middle.y - half_height, 2 * half_width,
                    2 * half_height);
  *label = (Spot){middle.x - half_width, middle.y - half_height - 3};
  return TRUE;
}

void mi_overlay_shape(cairo_t *cr, const MiSliceFrame *slice, const MiMeasureShape *shape,
                      const char *label, MiColour colour) {
  Spot spot = {0};
  gboolean shows = mi_measure_is_region(shape->kind) ? add_region(cr, slice, shape, &spot)
                                                     : add_line(cr, slice, shape, &spot);
  mi_draw_highlight(cr, colour);
  if (shows)
    mi_draw_tag(cr, spot.x, spot.y, label, colour);
}
