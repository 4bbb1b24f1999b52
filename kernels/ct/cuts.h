// What the cutting voxel projector and the TT footprint (-DFOOTPRINT) share. The detector's columns
// stand along z, so all voxels of a stack are divided among the columns in the same way. In each
// such cut the voxels' faces fall on evenly spaced rows, blurred by the cut's length along the ray.
//
// x and y count voxels from the grid's centre. Face k lies below voxel k. Column m reaches from m
// to m + 1, and rows likewise; rows grow with z.
#include "ct/lanes.h"

// Work is handed out in blocks of so many voxels each way, and in bands of so many lines y.
#define BLOCK 8

//   s      = along · (x, y)
//   depth  = centre_depth + perspective s
//   column = (across · (x, y, 1)) / depth
//   row    = horizon + skew column + (base + climb s + rise face) / depth
typedef struct {
  real across[3], along[2];
  real centre_depth, perspective; // a parallel beam has 1 and 0
  real horizon, skew, base, climb, rise;
  real slant[2]; // a ray rises by ±(slant[0] + slant[1] face) / depth voxels for a unit of s
  real gain;     // columns × depths in the base of a voxel, at unit depth
  real ray[3];   // towards voxel (x, y, k): ray + perspective (x, y, k)
} View;

typedef struct {
  int size[3];
  float voxel[3];
  int columns, rows;
  int moments;    // of a cut that matter: 0 its area, 1 its centroid too, 2 its length too
  int is_layered; // slice k is seen by row k alone, and fills it
  // Of the working copies of the projections and the volume, in floats.
  int column_stride, view_stride, stack_stride;
} Setup;

typedef struct {
  realv column;
  realv weight;     // for each row of overlap; 0 where there is no cut
  realv row, scale; // face k lies at row + k scale
  realv blur;       // and is blurred over ±blur |slant| voxels
} Cut;

INLINE ulong voxel_offset(const Setup *setup, int x, int y, int z) {
  return ((ulong)z * setup->size[1] + y) * setup->size[0] + x;
}

// The lines y of the work-item's block, where the launch starts at band `first`.
#ifdef SHAPE_CPU
#define EACH_LINE(y, setup, first) \
  for (int y = ((first) + get_global_id(1)) * BLOCK, band_end = min(y + BLOCK, (setup).size[1]); \
       y < band_end; y++)
#else
#define EACH_LINE(y, setup, first) \
  for (int y = (first)*BLOCK + get_global_id(1), band_end = min(y + 1, (setup).size[1]); \
       y < band_end; y++)
#endif

// The integral up to t of a step at 0 that is blurred evenly over ±blur, with bend = 1 / (4 blur).
// Within the blur it is a parabola, and beyond it t is the greater. With no blur, LEAST drops the
// infinite bend.
INLINE floatv blurred_ramp(floatv t, floatv blur, floatv bend) {
  floatv entered = t + blur;
  entered = GREATEST(entered, (floatv)0);
  return GREATEST(t, entered * LEAST(entered * bend, (floatv)0.5f));
}

// The integrals of 1, s and s² over part of a voxel's base, with s counted from its centre.
typedef struct {
  realv area, first, second;
} Moments;

// Walks through the columns that LANES neighbouring stacks touch.
typedef struct {
  realv column, end;  // the next one, and the one after the last on the detector
  realv left, right;  // the edges of the shadow
  realv numerator, s; // of column and depth at the stack's centre
  realv depth;
  Moments passed; // what lies left of `column`
#ifdef FOOTPRINT
  realv knots[2];    // of the trapezoid, between `left` and `right`
  realv per_length;  // of the ray, so that it crosses the voxel's walls
  floatv horizontal; // the square of the ray's horizontal part, in mm
#endif
} Cutter;

// How far s reaches from the centre of a voxel.
INLINE real half_length(const View *view) {
  return (fabs(view->along[0]) + fabs(view->along[1])) / 2;
}

#ifdef FOOTPRINT
#include "ct/footprint.h"
#else
#include "ct/polygon.h"
#endif

// For the stacks from (x, y) on. Those that reach behind the source get no cuts.
INLINE Cutter start_cutting(const Setup *setup, const View *view, int x, int y) {
  realv xs = LANE + (x - 0.5f * (setup->size[0] - 1));
  real ys = y - 0.5f * (setup->size[1] - 1);
  Cutter cutter;
  cutter.numerator = view->across[0] * xs + (view->across[1] * ys + view->across[2]);
  cutter.s = view->along[0] * xs + view->along[1] * ys;
  real nearest = 1.5f * view->perspective * half_length(view);
  realv depth = view->centre_depth + view->perspective * cutter.s;
  cutter.depth = GREATEST(depth, (realv)nearest);
  find_shadow(&cutter, setup, view, xs, ys);

  realv first = bounded(cutter.left, 0, setup->columns), end = LEAST(cutter.right, setup->columns);
  cutter.column = round_down(first);
  cutter.end = depth > nearest && LANE < setup->size[0] - x ? end : (realv)0;
  cutter.passed = (Moments){0, 0, 0};
  if (any_lane(cutter.left < 0))
    cutter.passed = moments_left_of(&cutter, setup, view, cutter.column);
  return cutter;
}

INLINE bool has_cuts(const Cutter *cutter) {
  return any_lane(cutter->column < cutter->end);
}

INLINE void place_cut(Cut *cut, const View *view, realv column, realv s, realv per_depth) {
  cut->row = view->horizon + view->skew * column + (view->base + view->climb * s) * per_depth;
  cut->scale = view->rise * per_depth;
}

INLINE Cut next_cut(Cutter *cutter, const Setup *setup, const View *view) {
  realv column = cutter->column, edge = column + 1;
  Moments before = cutter->passed;
  cutter->passed = any_lane(edge < cutter->right) ? moments_left_of(cutter, setup, view, edge)
                                                  : all_moments(cutter, view);
  cutter->column = edge;
  Moments part = {cutter->passed.area - before.area, cutter->passed.first - before.first,
                  cutter->passed.second - before.second};
  realv s, per_depth;
  Cut cut = describe_cut(cutter, setup, view, part, &s, &per_depth);
  realv middle = (GREATEST(cutter->left, column) + LEAST(cutter->right, edge)) / 2;
  cut.column = LEAST(column, setup->columns - 1);
  cut.weight = column < cutter->end && part.area > 0 ? cut.weight : (realv)0;
  place_cut(&cut, view, middle, s, per_depth);
  return cut;
}
