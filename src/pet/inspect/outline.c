// Which cells of a picture are picked, and the paths round them.
#include "pet/inspect/cell.h"

#include <math.h>

// In points.
#define CLEARANCE 2.5
// In cells.
#define MOST_WIDENING 8

static gboolean is_flagged(const MiPlane *plane, const guint8 *flags, int column, int row) {
  return column >= 0 && column < plane->width && row >= 0 && row < plane->height &&
         flags[(gsize)row * plane->width + column];
}

// A border just beyond the picture's edge would be cut off, so it moves inside.
static double inside(double place, double start, double length, double clearance) {
  double moved = CLAMP(place, start + clearance, start + length - clearance);
  return fabs(moved - place) <= 2 * clearance + 1 ? moved : place;
}

// One side of a cell: `out` points away from the cell, in columns and rows. Its ends reach round an
// outer corner, and stop short of an inner one.
static void outline_side(cairo_t *cr, const MiFrame *frame, const MiPlane *plane,
                         const guint8 *flags, int column, int row, const int out[2],
                         double clearance) {
  for (int way = -1; way <= 1; way += 2) {
    int along[2] = {way * out[1], way * out[0]};
    int turn = !is_flagged(plane, flags, column + along[0], row + along[1])
                   ? 1
                   : -is_flagged(plane, flags, column + along[0] + out[0], row + along[1] + out[1]);
    double x = mi_frame_page_x(frame, mi_plane_x(plane, column + (out[0] + along[0]) / 2.0));
    double y = mi_frame_page_y(frame, mi_plane_y(plane, row + (out[1] + along[1]) / 2.0));
    x = inside(x + clearance * (out[0] + turn * along[0]), frame->box.x, frame->box.width,
               clearance);
    y = inside(y - clearance * (out[1] + turn * along[1]), frame->box.y, frame->box.height,
               clearance);
    (way < 0 ? cairo_move_to : cairo_line_to)(cr, x, y);
  }
}

static void outline(cairo_t *cr, const MiFrame *frame, const MiPlane *plane, const guint8 *flags,
                    double clearance) {
  static const int sides[4][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
  for (int row = 0; row < plane->height; row++)
    for (int column = 0; column < plane->width; column++)
      for (int side = 0; side < 4 && is_flagged(plane, flags, column, row); side++)
        if (!is_flagged(plane, flags, column + sides[side][0], row + sides[side][1]))
          outline_side(cr, frame, plane, flags, column, row, sides[side], clearance);
}

void mi_outline_cells(cairo_t *cr, const MiFrame *frame, const MiPlane *plane,
                      const guint8 *flags) {
  outline(cr, frame, plane, flags, CLEARANCE);
}

// How many cells of `size` points make up the clearance.
static int cells_for_clearance(double size) {
  return CLAMP(ceil(CLEARANCE / fabs(size)), 1, MOST_WIDENING);
}

void mi_flank_cells(cairo_t *cr, const MiFrame *frame, const MiPlane *plane, const guint8 *flags) {
  int across = cells_for_clearance(mi_frame_page_x(frame, mi_plane_x(plane, 1)) -
                                   mi_frame_page_x(frame, mi_plane_x(plane, 0)));
  int along = cells_for_clearance(mi_frame_page_y(frame, mi_plane_y(plane, 1)) -
                                  mi_frame_page_y(frame, mi_plane_y(plane, 0)));
  g_autofree guint8 *wider = g_new0(guint8, (gsize)plane->width * plane->height);
  for (int row = 0; row < plane->height; row++)
    for (int column = 0; column < plane->width; column++) {
      int first = MAX(column - across, 0), last = MIN(column + across, plane->width - 1);
      for (int near = MAX(row - along, 0);
           is_flagged(plane, flags, column, row) && near <= MIN(row + along, plane->height - 1);
           near++)
        memset(wider + (gsize)near * plane->width + first, TRUE, last - first + 1);
    }
  outline(cr, frame, plane, wider, 0);
}

guint8 *mi_flag_rings(const MiScanner *scanner, MiRings rings) {
  int count = scanner->layout.rings;
  guint8 *flags = g_new(guint8, (gsize)count * count);
  for (int cell = 0; cell < count * count; cell++)
    flags[cell] = mi_rings_contain(rings, cell % count, cell / count) &&
                  abs(cell % count - cell / count) <= scanner->layout.max_ring_difference;
  return flags;
}

guint8 *mi_flag_detectors(const MiScanner *scanner, const GArray *ids, int layer) {
  guint32 cells = scanner->n_detectors / scanner->layout.layers;
  guint8 *flags = g_new0(guint8, cells);
  for (guint i = 0; i < ids->len; i++)
    if (g_array_index(ids, guint32, i) / cells == (guint32)layer)
      flags[g_array_index(ids, guint32, i) % cells] = TRUE;
  return flags;
}
