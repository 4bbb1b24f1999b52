#include "app/image/arrangement.h"

#include "draw/look.h"
#include "measure/slice.h"

#include <math.h>

// Round a picture: its axes and title, and its colour bar.
#define BORDER_WIDTH 68.0
#define BORDER_HEIGHT 64.0
#define BAR_WIDTH (MI_COLOUR_BAR_LABELS + 7)
#define LEAST_WIDTH 180.0
#define LEAST_HEIGHT 120.0
// A transverse picture that would be smaller than this is better shown alone.
#define LEAST_TRANSVERSE 130.0
// Three colour bars may make the pictures this much smaller than one would.
#define PRICE_OF_BARS 0.88

// Slices of a grid that is so many times wider than thick are mere lines.
#define FLAT_RATIO 25

typedef enum {
  ROW,
  COLUMN,
  OTHERS_BESIDE, // stacked, to the right of the transverse slice
  OTHERS_BELOW,
  N_PATTERNS,
} Pattern;

// The normal of the one slice that is worth showing of a flat grid, or else -1.
static int flat_normal(const MiGrid *grid) {
  for (int axis = MI_Z; axis >= MI_X; axis--) {
    double width =
        fmin(mi_grid_extent(grid, mi_slice_across(axis)), mi_grid_extent(grid, mi_slice_up(axis)));
    if (grid->size[axis] == 1 || mi_grid_extent(grid, axis) * FLAT_RATIO < width)
      return axis;
  }
  return -1;
}

static void split(MiBox whole, gboolean side_by_side, double share, MiBox *first, MiBox *second) {
  *first = *second = whole;
  if (side_by_side) {
    first->width = round(whole.width * share);
    second->x += first->width;
    second->width -= first->width;
  } else {
    first->height = round(whole.height * share);
    second->y += first->height;
    second->height -= first->height;
  }
}

// The transverse slice gets `share` of the whole, and the other two halve the rest.
static MiArrangement lay_out(MiBox whole, Pattern pattern, double share, gboolean one_colour_bar) {
  MiArrangement arrangement = {.one_colour_bar = one_colour_bar};
  MiBox rest;
  split(whole, pattern == ROW || pattern == OTHERS_BESIDE, share, &arrangement.boxes[MI_Z], &rest);
  split(rest, pattern == ROW || pattern == OTHERS_BELOW, 0.5, &arrangement.boxes[MI_Y],
        &arrangement.boxes[MI_X]);
  return arrangement;
}

// A mean of the pictures' magnifications in which the transverse slice counts as much as the other
// two together. 0 where one has no room.
static double rate(const MiArrangement *arrangement, const MiGrid *grid) {
  double rating = 1;
  for (int normal = 0; normal < 3; normal++) {
    MiBox box = arrangement->boxes[normal];
    if (normal == MI_Z || !arrangement->one_colour_bar)
      box.width -= BAR_WIDTH;
    if (box.width < LEAST_WIDTH || box.height < LEAST_HEIGHT)
      return 0;
    double scale = fmin((box.width - BORDER_WIDTH) / mi_grid_extent(grid, mi_slice_across(normal)),
                        (box.height - BORDER_HEIGHT) / mi_grid_extent(grid, mi_slice_up(normal)));
    if (normal == MI_Z &&
        scale * fmax(mi_grid_extent(grid, MI_X), mi_grid_extent(grid, MI_Y)) < LEAST_TRANSVERSE)
      return 0;
    rating *= pow(scale, normal == MI_Z ? 0.5 : 0.25);
  }
  return arrangement->one_colour_bar ? rating * PRICE_OF_BARS : rating;
}

MiArrangement mi_arrange_slices(const MiGrid *grid, int only, int width, int height) {
  MiBox whole = {0, 0, width, height};
  if (only < 0)
    only = flat_normal(grid);
  MiArrangement best = {0};
  best.boxes[only >= 0 ? only : MI_Z] = whole;
  double best_rating = 0;
  for (Pattern pattern = 0; only < 0 && pattern < N_PATTERNS; pattern++)
    for (int percent = 20; percent <= 85; percent++)
      for (gboolean one_colour_bar = FALSE; one_colour_bar <= TRUE; one_colour_bar++) {
        MiArrangement candidate = lay_out(whole, pattern, percent / 100.0, one_colour_bar);
        double rating = rate(&candidate, grid);
        if (rating > best_rating) {
          best_rating = rating;
          best = candidate;
        }
      }
  return best;
}
