// A line's weights in the sheet of its chord: a list of vectors, and where each applies. They hold
// for every line of a family, each at its own shift.
#include "pet/sheet.h"

// Lists are filled up with zeros to a multiple of this.
#define TRACK_STRIDE 4

typedef struct {
  global float8 *weights;
  global int *places;
  int count;
} Track;

// z = middle + slope · q in padded slices, at q planes from the chord's middle.
typedef struct {
  float middle, slope;
  float top, rounding; // the upper face of the image, and the doubt about it
  float2 window;       // the range of q that can have weight
  Tof tof;
} Climb;

// Writes the weights of `n_rows` slices from `row` upwards.
INLINE void weigh_rows(global float8 *weights, const Climb *climb, Real from, Real to, int row,
                       int n_rows) {
#ifdef SIDDON
  float per_slice = planes_per_voxel(climb->slope), face = row - 0.5f - climb->middle;
  Real below = tof_mark(&climb->tof, 0, within(face * per_slice, from, to));
  for (int i = 0; i < n_rows; i++) {
    face += 1;
    Real above = tof_mark(&climb->tof, 0, within(face * per_slice, from, to));
    weights[i] = piece_weight(&climb->tof, 0, below, above);
    below = above;
  }
#else
  Real z = climb->middle + climb->slope * from;
  Whole inside = z >= 0.5f - climb->rounding && z <= climb->top + climb->rounding;
  Real weight = inside ? plane_weight(&climb->tof, from) : 0.0f;
  z -= (float)row;
  for (int i = 0; i < n_rows; i++, z -= 1)
    weights[i] = most(weight - weight * magnitude(z), 0.0f);
#endif
}

// Every group is weighed over the most rows that any can need, and the list then moves on by what
// this one did need. So no branch depends on where the line happens to cross a face.
INLINE void extend_track(Track *track, const Stations *stations, const Climb *climb) {
#ifdef SIDDON
  const float reach = 0.51f;
#else
  const float reach = 1;
#endif
  float limit = climb->top + 0.5f;
  int most_rows = (int)fmin(fabs(climb->slope) * stations->longest + (2 * reach + 1), limit + 1);
  global const float *lowest = climb->slope < 0 ? stations->to + LANES - 1 : stations->from;
  global const float *highest = climb->slope < 0 ? stations->from : stations->to + LANES - 1;
  for (int first = 0, place = 0; first < stations->count; first += LANES, place += stations->rows) {
#ifndef TOF_NONE
    if (stations->to[first + LANES - 1] < climb->window.x ||
        stations->from[first] > climb->window.y)
      continue;
#endif
    float low = climb->middle + (1 - reach) + climb->slope * lowest[first];
    float high = climb->middle + (1 + reach) + climb->slope * highest[first];
    int row = (int)(low > 0 ? low : 0), end = (int)(high < limit + 1 ? high : limit + 1);
    weigh_rows(track->weights + track->count, climb, LOAD8(stations->from + first),
               LOAD8(stations->to + first), row, most_rows);
    for (int i = 0; i < most_rows; i += LANES)
      STORE8(track->places + track->count + i, as_float8(place + row + i + to_whole(LANE_INDEX)));
    track->count += clamp(end - row, 0, most_rows);
  }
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
                 .rounding = box->rounding[2] * per_mm,
                 .tof = lay_tof(&setup->timing, arrival, &path)};
  float middle = family.middle * per_mm + (box->size[2] + 1) * 0.5f;
  track->count = 0;
#ifdef SIDDON
  climb.window = tof_stretch(&climb.tof, box);
  for (int ray = 0; ray < setup->rays; ray++) {
    climb.middle = middle + ray_place(setup, ray) * setup->width[1] * per_mm +
                   (rise == 0 ? climb.rounding : 0);
    extend_track(track, stations, &climb);
  }
  float scale = piece_scale(&climb.tof, &path) / (setup->rays * setup->rays);
#else
  climb.window = tof_window(&climb.tof, setup->timing.cut + 2 * climb.tof.half_bin, 0);
  climb.middle = middle;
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
  for (long entry = 0; entry < track->count; entry++) {
    float8 weights = track->weights[entry];
    long place = track->places[entry];
#pragma unroll
    for (int i = 0; i < 8; i++)
      if (i < n)
        shifted[i][place] += values[i] * weights;
  }
}
