// All the lines of one chord lie in one upright plane, and share their weights in x and y. With
// those weights the image is collapsed into a sheet: stations along the chord, by slices. A station
// is a plane of Joseph's method, or the piece of the chord inside one column of voxels.
//
// The sheet is stored [group of 8 stations][slice][station], so that a line, which climbs slowly,
// reads a few whole vectors in each group.
#include "pet/blocks.h"
#include "pet/siddon.h"

typedef struct {
  global float *from, *to;  // in planes from the chord's middle; alike for Joseph
  global float *low, *high; // Joseph's weights of the column, and of the next one in u
  global int *column;
  global float *group_from, *group_to;
  int count, rows, stride_u;
  float step;    // millimetres of chord per plane, signed as in a Path
  float longest; // group, in planes
} Stations;

INLINE void add_station(Stations *stations, int column, float from, float to, float low,
                        float high) {
  int i = stations->count;
  stations->column[i] = column;
  stations->from[i] = from;
  stations->to[i] = to;
  stations->low[i] = low;
  stations->high[i] = high;
}

#ifdef SIDDON

INLINE void add_stations(Stations *stations, const Path *path) {
  int first = (int)(path->from + 0.5f), last = min((int)(path->to + 0.5f), path->size.x);
  int to_upper = path->stride.y, before = path->slope_u < 0 ? to_upper : 0;
  for (int plane = first; plane <= last; plane += LANES) {
    Real k = (float)plane + LANE_INDEX;
    Crossing at = cross_planes(path, k);
    Real from = most(path->from - k, -0.5f), to = least(path->to - k, 0.5f);
    Real face = within((0.5f - at.u) * planes_per_voxel((Real)path->slope_u), from, to);
    union {
      Real vector[3];
      float lane[3][LANES];
    } cuts = {{from + (k - path->k), face + (k - path->k), to + (k - path->k)}};
    union {
      Whole vector;
      int lane[LANES];
    } column = {at.offset};
    // An empty piece is overwritten by the next, which spares a branch that no processor predicts.
    for (int i = 0; i < LANES && plane + i <= last; i++) {
      add_station(stations, column.lane[i] + before, cuts.lane[0][i], cuts.lane[1][i], 1, 0);
      stations->count += cuts.lane[0][i] < cuts.lane[1][i];
      add_station(stations, column.lane[i] + to_upper - before, cuts.lane[1][i], cuts.lane[2][i], 1,
                  0);
      stations->count += cuts.lane[1][i] < cuts.lane[2][i];
    }
  }
}

#else

INLINE void add_stations(Stations *stations, const Path *path) {
  int last = (int)path->to;
  for (int plane = (int)path->from + 1; plane <= last; plane += LANES) {
    Real k = (float)plane + LANE_INDEX;
    Crossing at = cross_planes(path, k);
    int i = stations->count;
    STORE8(stations->column + i, as_float8(at.offset));
    STORE8(stations->from + i, k - path->k);
    STORE8(stations->to + i, k - path->k);
    STORE8(stations->low + i, 1 - at.u);
    STORE8(stations->high + i, at.u);
    stations->count += min(LANES, last + 1 - plane);
  }
}

#endif

// Each ray of `chord`, which is level, gets whole groups of its own.
INLINE void find_stations(Stations *stations, const MiPetSetup *setup, Line chord) {
  float3 across, upward;
  cross_section(chord, &across, &upward);
  stations->count = 0;
  for (int ray = 0; ray < setup->rays; ray++) {
    Line line = chord;
    line.middle += ray_place(setup, ray) * setup->width[0] * across;
    Path path;
    if (!find_path(&path, &setup->box, line))
      continue;
    path.v = 0;
    stations->step = path.step;
    stations->stride_u = path.stride.y;
    add_stations(stations, &path);
    for (; stations->count % LANES != 0; stations->count++) {
      float end = stations->to[stations->count - 1];
      add_station(stations, 0, end, end, 0, 0);
    }
  }
  stations->longest = 0;
  for (int group = 0; group < stations->count / LANES; group++) {
    float from = stations->from[group * LANES], to = stations->to[group * LANES + LANES - 1];
    stations->group_from[group] = from;
    stations->group_to[group] = to;
    stations->longest = to - from > stations->longest ? to - from : stations->longest;
  }
}

INLINE void transpose(float8 tile[8]) {
  transpose_fours(tile);
  transpose_fours(tile + 4);
#pragma unroll
  for (int i = 0; i < 4; i++) {
    float8 a = tile[i], b = tile[i + 4];
    tile[i] = (float8)(a.lo, b.lo);
    tile[i + 4] = (float8)(a.hi, b.hi);
  }
}

INLINE void collapse(global float8 *sheet, const Stations *stations, global const float *image) {
  for (int first = 0; first < stations->count; first += LANES)
    for (int row = 0; row < stations->rows; row += LANES, sheet += LANES) {
      float8 tile[LANES];
#pragma unroll
      for (int i = 0; i < LANES; i++) {
        global const float *column = image + stations->column[first + i] + row;
        tile[i] = LOAD8(column);
#ifdef JOSEPH
        tile[i] = stations->low[first + i] * tile[i] +
                  stations->high[first + i] * LOAD8(column + stations->stride_u);
#endif
      }
      transpose(tile);
#pragma unroll
      for (int i = 0; i < LANES; i++)
        sheet[i] = tile[i];
    }
}

// The adjoint of collapse().
INLINE void expand(global float *image, const Stations *stations, global const float8 *sheet) {
  for (int first = 0; first < stations->count; first += LANES)
    for (int row = 0; row < stations->rows; row += LANES, sheet += LANES) {
      float8 tile[LANES];
#pragma unroll
      for (int i = 0; i < LANES; i++)
        tile[i] = sheet[i];
      transpose(tile);
#pragma unroll
      for (int i = 0; i < LANES; i++) {
        global float *column = image + stations->column[first + i] + row;
        STORE8(column, LOAD8(column) + stations->low[first + i] * tile[i]);
#ifdef JOSEPH
        column += stations->stride_u;
        STORE8(column, LOAD8(column) + stations->high[first + i] * tile[i]);
#endif
      }
    }
}
