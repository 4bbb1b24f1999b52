#include "app/pet/scanner-drawing.h"

#include <math.h>

// More tiles than these would be a blur, and slow to turn.
#define MOST_TILES_AROUND 64
#define MOST_TILES_ALONG 10
#define PICK_SLACK 10.0
// Between two detectors under the pointer, the nearer wins by this many pixels for each radius.
#define NEARNESS_BONUS 3.0
// The arrows' distance from the axis, as a multiple of the detectors'.
#define ARROW_DISTANCE 1.12

void mi_scanner_bounds(const MiScanner *scanner, double low[3], double high[3]) {
  for (int axis = 0; axis < 3; axis++) {
    low[axis] = INFINITY;
    high[axis] = -INFINITY;
    for (guint32 id = 0; id < scanner->n_detectors; id++) {
      low[axis] =
          fmin(low[axis], mi_scanner_position(scanner, id)[axis] - scanner->layout.crystal_width);
      high[axis] =
          fmax(high[axis], mi_scanner_position(scanner, id)[axis] + scanner->layout.crystal_width);
    }
  }
}

static void place_of(const MiScanner *scanner, guint32 id, double place[3]) {
  for (int axis = 0; axis < 3; axis++)
    place[axis] = mi_scanner_position(scanner, id)[axis];
}

// The rectangle from the outer corner of detector `from` to that of `to`, in the same layer.
static void add_tile(const MiScanner *scanner, const MiScene *scene, cairo_t *cr, MiDetector from,
                     MiDetector to) {
  const float *start = mi_scanner_position(scanner, 0), *next = mi_scanner_position(scanner, 1);
  double turning = copysign(1, start[MI_X] * next[MI_Y] - start[MI_Y] * next[MI_X]);
  double rising = mi_scanner_position(scanner, mi_scanner_id(scanner, 0, scanner->layout.rings - 1,
                                                             0))[MI_Z] >= start[MI_Z]
                      ? 1
                      : -1;
  cairo_new_sub_path(cr);
  for (int corner = 0; corner < 4; corner++) {
    gboolean far_side = corner == 1 || corner == 2, top = corner >= 2;
    guint32 id = mi_scanner_id(scanner, far_side ? to.position : from.position,
                               top ? to.ring : from.ring, from.layer);
    const float *outwards = scanner->directions + 3 * (gsize)id;
    double point[3], sideways = turning * (far_side - 0.5) * scanner->layout.crystal_width;
    place_of(scanner, id, point);
    point[MI_X] -= sideways * outwards[MI_Y];
    point[MI_Y] += sideways * outwards[MI_X];
    point[MI_Z] += rising * (top - 0.5) * scanner->layout.crystal_height;
    mi_scene_line_to(scene, cr, point);
  }
  cairo_close_path(cr);
}

static int tile_size(int count, int block, int most) {
  return block * ((count / block + most - 1) / most);
}

static void draw_tiles(const MiScanner *scanner, const MiScene *scene, cairo_t *cr, gboolean near) {
  const MiScannerLayout *layout = &scanner->layout;
  int width = tile_size(layout->per_ring, scanner->block_positions, MOST_TILES_AROUND);
  int length = tile_size(layout->rings, scanner->block_rings, MOST_TILES_ALONG);
  for (int layer = 0; layer < layout->layers; layer++)
    for (int position = 0; position < layout->per_ring; position += width) {
      const float *outwards =
          scanner->directions + 3 * (gsize)mi_scanner_id(scanner, position, 0, layer);
      if ((outwards[MI_X] * scene->towards[MI_X] + outwards[MI_Y] * scene->towards[MI_Y] >=
           -1e-6) != near)
        continue;
      int first = MIN(position + mi_scanner_is_gap(scanner, position), layout->per_ring - 1);
      for (int ring = 0; ring < layout->rings; ring += length)
        add_tile(scanner, scene, cr, (MiDetector){first, ring, layer},
                 (MiDetector){MIN(position + width, layout->per_ring) - 1,
                              MIN(ring + length, layout->rings) - 1});
    }
  mi_draw_set_colour(cr, scene->ink, near ? 0.07 : 0.03);
  cairo_fill_preserve(cr);
  mi_draw_set_colour(cr, scene->ink, near ? 0.5 : 0.2);
  cairo_set_line_width(cr, 1);
  cairo_stroke(cr);
}

static void draw_numbering(const MiScanner *scanner, const MiScene *scene, cairo_t *cr) {
  const MiScannerLayout *layout = &scanner->layout;
  guint32 ids[3] = {0, MAX(layout->per_ring / 16, 1),
                    mi_scanner_id(scanner, 0, layout->rings - 1, 0)};
  double points[3][3];
  for (int i = 0; i < 3; i++) {
    place_of(scanner, ids[i] + mi_scanner_id(scanner, 0, 0, layout->layers - 1), points[i]);
    points[i][MI_X] *= ARROW_DISTANCE;
    points[i][MI_Y] *= ARROW_DISTANCE;
  }
  mi_draw_set_colour(cr, scene->ink, 0.9);
  cairo_set_line_width(cr, 1.5);
  mi_scene_arrow(scene, cr, points[0], points[1]);
  gboolean shows_length = layout->rings > 1 && fabs(scene->towards[MI_Z]) < 0.95;
  if (shows_length)
    mi_scene_arrow(scene, cr, points[0], points[2]);
  cairo_stroke(cr);
  mi_scene_label(scene, cr, points[0], "0");
  mi_scene_label(scene, cr, points[1], _("Positions"));
  if (shows_length)
    mi_scene_label(scene, cr, points[2], _("Rings"));
}

void mi_scanner_draw(const MiScanner *scanner, const MiScene *scene, cairo_t *cr) {
  draw_tiles(scanner, scene, cr, FALSE);
  draw_tiles(scanner, scene, cr, TRUE);
  draw_numbering(scanner, scene, cr);
}

// Neighbours in a block's row make one tile.
void mi_scanner_draw_detectors(const MiScanner *scanner, const MiScene *scene, cairo_t *cr,
                               const GArray *ids, MiColour colour) {
  const guint32 *list = (const guint32 *)ids->data;
  for (guint first = 0, last = 0; first < ids->len; first = ++last) {
    while (last + 1 < ids->len && list[last + 1] == list[last] + 1 &&
           list[last + 1] % scanner->layout.per_ring % scanner->block_positions != 0)
      last++;
    add_tile(scanner, scene, cr, mi_scanner_detector(scanner, list[first]),
             mi_scanner_detector(scanner, list[last]));
  }
  mi_draw_set_colour(cr, colour, 0.6);
  cairo_fill_preserve(cr);
  mi_draw_set_colour(cr, colour, 1);
  cairo_set_line_width(cr, 1.5);
  cairo_stroke(cr);
}

gssize mi_scanner_detector_at(const MiScanner *scanner, const MiScene *scene, double x, double y) {
  double slack = fmax(PICK_SLACK, scanner->layout.crystal_width * scene->scale), best = INFINITY;
  gssize found = -1;
  for (guint32 id = 0; id < scanner->n_detectors; id++) {
    double place[3], page_x = 0, page_y = 0;
    place_of(scanner, id, place);
    double nearness = mi_scene_project(scene, place, &page_x, &page_y) / scanner->layout.radius;
    if (fabs(page_x - x) > slack || fabs(page_y - y) > slack || mi_scanner_is_gap(scanner, id))
      continue;
    double cost = hypot(page_x - x, page_y - y) - NEARNESS_BONUS * nearness;
    if (cost < best) {
      best = cost;
      found = id;
    }
  }
  return found;
}
