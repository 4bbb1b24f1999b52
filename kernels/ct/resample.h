// Integrates a line of cells over evenly spaced bins, eight bins at a time. Forward, the cells are
// the voxels of a stack and the bins a column's rows; back, it is the other way round. Overlap is
// symmetric, so each is the other's transpose.
//
// The integral up to an edge is split at the nearest face between cells: whole cells before it, and
// a fraction that also holds the blur. No running sum is formed, so long lines lose no digits.
#include "ct/cuts.h"
#include "ct/window.h"

// Edge i lies at start + i step, in cells. The blur belongs to the voxels' faces: its half width is
// |blur[0] + blur[1] j| cells, where j numbers cell faces forward and edges back.
typedef struct {
  realv start, step;
  floatv blur[2];
  int length; // two zeros lie on either side
  int reach;  // faces beside the nearest that the blur can extend from
  bool is_forward;
} Sampling;

typedef struct {
  floatv face;     // the nearest
  Pair cells;      // on either side of it
  floatv fraction; // the integral from the face to the edge
} Edges;

INLINE Pair cells_at(global const float *cells, intv offset, floatv face, int length) {
  return gather_pair(cells - 1, offset + clamp(CONVERT(face, int), -1, length + 1));
}

INLINE floatv blur_at(const Sampling *sampling, floatv face, floatv edge) {
  return fabs(sampling->blur[0] + sampling->blur[1] * (sampling->is_forward ? face : edge));
}

// With no `windows`, each lane may have a line of its own, `offset` further on.
INLINE Edges find_edges(const Sampling *sampling, global const float *cells, intv offset,
                        realv numbers, int windows) {
  int margin = windows == 0 ? sampling->reach + 1 : 1;
  realv place =
      bounded(sampling->start + numbers * sampling->step, -margin, sampling->length + margin);
  realv nearest = rint(place);
  floatv past = CONVERT(place - nearest, float), edge = CONVERT(numbers, float);
  Edges edges = {CONVERT(nearest, float)};
  if (windows == 0) {
    edges.cells = cells_at(cells, offset, edges.face, sampling->length);
  } else {
    int8 face = CONVERT(nearest, int), within = face - face.s0;
    global const float *near = cells + face.s0;
    edges.cells.below = pick_from(vload8(0, near - 1), vload8(0, near + 7), within, windows);
    edges.cells.above = pick_from(vload8(0, near), vload8(0, near + 8), within, windows);
  }
  floatv beyond = GREATEST(past, (floatv)0) + rounding(past, blur_at(sampling, edges.face, edge));
  edges.fraction = past * edges.cells.below + beyond * (edges.cells.above - edges.cells.below);
  for (int i = 1; windows == 0 && i <= sampling->reach; i++)
    for (int side = -i; side <= i; side += 2 * i) {
      Pair pair = cells_at(cells, offset, edges.face + side, sampling->length);
      edges.fraction += (pair.above - pair.below) *
                        rounding(past - side, blur_at(sampling, edges.face + side, edge));
    }
  return edges;
}

INLINE float8 shift_in(float8 before, float8 values) {
  return (float8)(before.s7, values.s012, values.s3456);
}

// The integrals over the bins that end at `upper`. Lane 7 of `before` is the edge below them.
INLINE float8 integrate_bins(const Sampling *sampling, global const float *cells,
                             const Edges *before, const Edges *upper, int windows) {
  float8 lower_face = shift_in(before->face, upper->face), whole = upper->face - lower_face;
  float8 sum = upper->fraction - shift_in(before->fraction, upper->fraction);
  if (windows == 1)
    return sum + whole * upper->cells.below;
  sum += (whole > 0 ? upper->cells.below : 0) +
         (whole > 1 ? shift_in(before->cells.above, upper->cells.above) : 0);
  for (int i = 1; windows == 0 && any_lane(whole > i + 1); i++) {
    float8 cell = gather(cells, clamp(CONVERT(lower_face, int) + i, -1, sampling->length));
    sum += whole > i + 1 ? cell : 0;
  }
  return sum;
}
