// A line's weights in the sheet of its chord: a list of vectors, and where each applies. They hold
// for every line of a family, each at its own shift.
#include "pet/sheet.h"

// Lists are filled up with zeros to a multiple of this.
#define TRACK_STRIDE 4

typedef struct {
  global float8 *weights;
  global int *places;
  long count;
  // For each group, the lowest row that the line needs: for Siddon the q of its upper face, for
  // Joseph its height above the line's middle. Then its place in the sheet, and the number of rows.
  global float *first_row;
  global int *first_place, *n_rows;
} Track;

// z = middle + slope · q in padded slices, at q planes from the chord's middle.
typedef struct {
  float middle, slope, per_slice;
  float top;      // the upper face of the image
  float2 inside;  // the range of slope · q inside the image
  bool may_leave; // the image through its top or bottom; only Joseph must know
  float2 window;  // the range of q that can have weight
  Tof tof;
} Climb;

// A line needs the rows whose centres are within this many slices of it.
#ifdef SIDDON
#define REACH 0.51f
#else
#define REACH 1.0f
#endif

INLINE void find_rows(Track *track, const Stations *stations, const Climb *climb, int most_rows) {
  global const float *lowest = climb->slope < 0 ? stations->group_to : stations->group_from;
  global const float *highest = climb->slope < 0 ? stations->group_from : stations->group_to;
  float limit = climb->top + 1.5f;
  for (int group = 0; group * LANES < stations->count; group += LANES) {
    Real low = climb->middle + (1 - REACH) + climb->slope * LOAD8(lowest + group);
    Real high = climb->middle + (1 + REACH) + climb->slope * LOAD8(highest + group);
    Real row = to_real(to_whole(within(low, 0.0f, limit)));
    Whole place = (group + to_whole(LANE_INDEX)) * stations->rows + to_whole(row);
    Whole n_rows = to_whole(within(least(high, limit) - row, 0.0f, (float)most_rows));
#ifdef SIDDON
    STORE8(track->first_row + group, (row + 0.5f - climb->middle) * climb->per_slice);
#else
    STORE8(track->first_row + group, row - climb->middle);
#endif
    STORE8(track->first_place + group, as_real(place));
    STORE8(track->n_rows + group, as_real(n_rows));
  }
}

// PoCL unrolls a loop only if its bound is a constant before inlining.
#define EACH_ROW(i, count) \
  for (int four = 0; four < count; four += 4) \
  _Pragma("unroll") for (int i = four; i < four + 4; i++) if (i < count)

INLINE void weigh_rows(global float8 *weights, const Climb *climb, Real from, Real to,
                       Real first_row, int n_rows, bool may_leave) {
#ifdef SIDDON
  Real below = tof_mark(&climb->tof, 0, climb->slope < 0 ? to : from);
  EACH_ROW(i, n_rows) {
    Real face = within(i == 0 ? first_row : first_row + i * climb->per_slice, from, to);
    Real above = tof_mark(&climb->tof, 0, i < n_rows - 1 ? face : climb->slope < 0 ? from : to);
    weights[i] = marked_weight(below, above);
    below = above;
  }
#else
  Real z = climb->slope * from, weight = plane_weight(&climb->tof, from);
  if (may_leave)
    weight = z >= climb->inside.x && z <= climb->inside.y ? weight : 0.0f;
  z = climb->slope * from - first_row;
  EACH_ROW(i, n_rows) weights[i] = most(weight - weight * magnitude(z - (float)i), 0.0f);
#endif
}

// Every group is weighed over the most rows that any can need, and the list then moves on by what
// this one did need. So no branch depends on where the line happens to cross a face.
INLINE void weigh_groups(Track *track, const Stations *stations, const Climb *climb, int most_rows,
                         bool may_leave) {
  for (long group = 0; group < stations->count / LANES; group++) {
#ifndef TOF_NONE
    if (stations->group_to[group] < climb->window.x ||
        stations->group_from[group] > climb->window.y)
      continue;
#endif
    int n_rows = track->n_rows[group], place = track->first_place[group];
    weigh_rows(track->weights + track->count, climb, LOAD8(stations->from + group * LANES),
               LOAD8(stations->to + group * LANES), track->first_row[group], most_rows, may_leave);
    EACH_ROW(i, most_rows) track->places[track->count + i] = place + i;
    track->count += n_rows;
  }
}

INLINE void extend_track(Track *track, const Stations *stations, const Climb *climb) {
  float rows = fabs(climb->slope) * stations->longest + (2 * REACH + 1);
  int most_rows = (int)(rows < climb->top + 1.5f ? rows : climb->top + 1.5f);
  find_rows(track, stations, climb, most_rows);
#ifdef TOF_NONE
  // The usual cases get unrolled loops.
  const int fewest = (int)(2 * REACH + 1);
  if (!climb->may_leave && most_rows == fewest)
    weigh_groups(track, stations, climb, fewest, false);
  else if (!climb->may_leave && most_rows == fewest + 1)
    weigh_groups(track, stations, climb, fewest + 1, false);
  else
#endif
    weigh_groups(track, stations, climb, most_rows, true);
}

// Returns the factor that the weights still lack.
INLINE float find_track(Track *track, const MiPetSetup *setup, const Stations *stations,
                        MiPetFamily family, float level_length, Arrival arrival) {
  const MiPetBox *box = &setup->box;
  float per_mm = 1 / box->voxel[2];
  float rise = fabs(family.rise) <= box->rounding[2] ? 0 : family.rise / level_length;
  Path path = {.step = stations->step * sqrt(1 + rise * rise)};
  Climb climb = {.slope = rise * stations->step * per_mm,
                 .top = box->size[2] + 0.5f,
                 .tof = lay_tof(&setup->timing, arrival, &path)};
  float rounding = box->rounding[2] * per_mm;
  float middle = family.middle * per_mm + (box->size[2] + 1) * 0.5f;
  track->count = 0;
#ifdef SIDDON
  climb.per_slice = FIRST_LANE(planes_per_voxel((Real)climb.slope));
  climb.window = tof_stretch(&climb.tof);
  for (int ray = 0; ray < setup->rays; ray++) {
    climb.middle =
        middle + ray_place(setup, ray) * setup->width[1] * per_mm + (rise == 0 ? rounding : 0);
    extend_track(track, stations, &climb);
  }
  float scale = piece_scale(&climb.tof, &path) / (setup->rays * setup->rays);
#else
  climb.window = tof_window(&climb.tof, setup->timing.cut + 2 * FIRST_LANE(climb.tof.half_bin));
  climb.middle = middle;
  climb.inside =
      (float2)(0.5f - box->margin[0] - rounding, climb.top + box->margin[1] + rounding) - middle;
  climb.may_leave = fabs(family.rise) * per_mm / 2 > fmin(-climb.inside.x, climb.inside.y);
  extend_track(track, stations, &climb);
  float scale = fabs(path.step);
#endif
#pragma unroll
  for (int i = 0; i < TRACK_STRIDE - 1; i++) {
    track->weights[track->count + i] = 0;
    track->places[track->count + i] = 0;
  }
  return scale;
}

// `n` is 1, 4 or 8, and known when this is compiled. Several sums run side by side even for one
// line, since each must wait for its last addition.
INLINE void gather_members(float *values, const Track *track, global const float8 *sheet,
                           global const MiPetMember *members, int n) {
  const int ways = n == 1 ? TRACK_STRIDE : 8 / n;
  float8 sums[8];
  global const float8 *shifted[8];
#pragma unroll
  for (int i = 0; i < 8; i++) {
    sums[i] = 0;
    shifted[i] = sheet + members[i % n].shift;
  }
  for (long entry = 0; entry < track->count; entry += ways)
#pragma unroll
    for (int i = 0; i < 8; i++)
      if (i < n * ways)
        sums[i] += track->weights[entry + i / n] * shifted[i % n][track->places[entry + i / n]];
#pragma unroll
  for (int i = 7; i >= 0; i--)
    if (i >= n)
      sums[i % n] += sums[i];
    else
      values[i] = sum_lanes(sums[i]);
}

INLINE void scatter_members(global float8 *sheet, const Track *track, const float *values,
                            global const MiPetMember *members, int n) {
  global float8 *shifted[8];
#pragma unroll
  for (int i = 0; i < 8; i++)
    shifted[i] = sheet + members[i % n].shift;
  const int ways = n == 1 ? TRACK_STRIDE : 1;
  for (long entry = 0; entry < track->count; entry += ways)
#pragma unroll
    for (int way = 0; way < TRACK_STRIDE; way++) {
      if (way == ways)
        break;
      float8 weights = track->weights[entry + way];
      long place = track->places[entry + way];
#pragma unroll
      for (int i = 0; i < 8; i++)
        if (i < n)
          shifted[i][place] += values[i] * weights;
    }
}
