// Integrates a line of cells over evenly spaced bins, LANES bins at a time. Forward, the cells are
// the voxels of a stack and the bins a column's rows; back, it is the other way round. Overlap is
// symmetric, so each is the other's transpose.
//
// The integral up to a bin's edge is split at a nearby face between cells: whole cells before it,
// and a fraction that also holds the blur. No running sum is formed, so long lines lose no digits.
// The cuts of one stack differ so little that they use the same faces.
#include "ct/cuts.h"
#include "ct/window.h"

// Edge i lies at start + i step, in cells.
typedef struct {
  realv start, step;
  floatv blur, per_blur, weight; // per_blur = 1 / (4 blur)
} Spacing;

typedef struct {
  realv start, step; // through the stack's centre; they choose the faces
  float slant[2];
  int length; // two zeros lie on either side of the cells
  int reach;  // faces on either side of the chosen one that a cut's edge can depend on
  bool is_forward;
} Line;

typedef struct {
  realv numbers, faces;
} Edges;

// With no `windows`, cells are gathered: steps and reach are then free.
INLINE Edges find_edges(const Line *line, realv numbers, int windows) {
  int margin = windows == 0 ? line->reach + 1 : 1;
  realv places = bounded(line->start + numbers * line->step, -margin, line->length + margin);
  return (Edges){numbers, round_nearest(places)};
}

INLINE Pair cells_around(const Line *line, realv faces, global const float *cells, intv offsets,
                         int windows) {
  intv face = CONVERT(faces, int), within = face - face.s0;
  if (windows == 0)
    return gather_pair(cells - 1, offsets + clamp(face, (intv)-1, (intv)(line->length + 1)));
  cells += face.s0;
  return (Pair){pick_from(load_window(cells - 1), load_window(cells + LANES - 1), within, windows),
                pick_from(load_window(cells), load_window(cells + LANES), within, windows)};
}

// The integral up to `past` of a blurred step at face `faces`. The blur belongs to the voxels'
// faces.
INLINE floatv beyond_face(const Line *line, const Spacing *cut, const Edges *edges, realv faces,
                          floatv past) {
  floatv voxel_faces = CONVERT(line->is_forward ? faces : edges->numbers, float);
  floatv slant = fabs(line->slant[0] + line->slant[1] * voxel_faces);
  // The one division is then the same for all cuts.
  return blurred_ramp(past, cut->blur * slant, cut->per_blur * (1 / slant));
}

// The integral from the chosen faces to a cut's edges. `near` are the cells around those faces.
INLINE floatv fraction(const Line *line, const Spacing *cut, const Edges *edges, Pair near,
                       global const float *cells, intv offsets, int windows) {
  floatv past = CONVERT(cut->start + edges->numbers * cut->step - edges->faces, float);
  floatv sum = past * near.below +
               beyond_face(line, cut, edges, edges->faces, past) * (near.above - near.below);
  for (int i = 1; windows == 0 && i <= line->reach; i++)
    for (int sign = -1; sign <= 1; sign += 2) {
      realv faces = edges->faces + sign * i;
      Pair far = cells_around(line, faces, cells, offsets, 0);
      sum += beyond_face(line, cut, edges, faces, sign * past - i) * (far.above - far.below);
    }
  return sum;
}

// The cells between the faces of neighbouring edges.
typedef struct {
  floatv first, count;
} Span;

INLINE Span span_below(const Edges *edges, floatv *faces_before) {
  floatv faces = CONVERT(edges->faces, float), first = shift_in(*faces_before, faces);
  *faces_before = faces;
  return (Span){first, faces - first};
}

// The first and the last cell of a span are at hand, around its faces.
INLINE floatv outer_cells(Span span, Pair near, floatv *above_before, int windows) {
  if (windows == 1)
    return span.count * near.below;
  floatv first = shift_in(*above_before, near.above);
  *above_before = near.above;
  return (span.count > 0 ? near.below : 0) + (span.count > 1 ? first : 0);
}

INLINE floatv inner_cells(const Line *line, Span span, global const float *cells) {
  floatv sum = 0;
  for (int i = 1; any_lane(span.count > i + 1); i++) {
    floatv cell = gather(cells, clamp(CONVERT(span.first, int) + i, (intv)-1, (intv)line->length));
    sum += span.count > i + 1 ? cell : 0;
  }
  return sum;
}

// Each lane less the one below it.
INLINE floatv differences(floatv values, floatv *before) {
  floatv below = shift_in(*before, values);
  *before = values;
  return values - below;
}
