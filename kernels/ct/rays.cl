// Siddon's and Joseph's projectors. Both step through the planes of voxels across a ray's steepest
// axis, and meet at most 2 × 2 voxels in each. Coordinates are voxel indices.
#include "ct/scatter.h"

// What rounding can leave of a slope of 0, and of a distance of 0 in voxels.
#define LEVEL 1e-6f
#define IN_FACE 5e-4f

// The ray to pixel (u, v) has the point point[0] + u point[1] + v point[2], and its direction
// likewise; u and v count from the window's centre. A source lies one direction back.
typedef struct {
  real point[3][3], direction[3][3];
} View;

typedef struct {
  int size[3];
  float voxel[3];
  int columns, rows, line_stride; // of the window that the volume can reach
  int rays;                       // along each side of a pixel
  int is_cone, is_siddon;
} Setup;

// The rays that are steepest along one axis. At plane s the other two coordinates are
// offset + s slope.
typedef struct {
  realv offset[2], slope[2];
  realv enter, leave; // the stretch of s that is in the volume and in front of the source
  realv length;       // in mm from one plane to the next
  int first, end;     // the planes that any lane meets
  int size[2], stride[2], plane_stride;
  bool is_level; // all lanes stay in one layer of voxels along the second coordinate
} Bundle;

// Two neighbouring cells along one coordinate.
typedef struct {
  intv offset[2];
  realv inside[2]; // 1 or 0
  realv share;     // of the first
} Cells;

typedef struct {
  intv offset[4];
  floatv weight[4];
} Taps;

INLINE void narrow_to_volume(Bundle *bundle, int side, real margin) {
  realv slope = bundle->slope[side];
  realv per_slope = 1 / (fabs(slope) < TINY ? (realv)TINY : slope);
  realv a = (-margin - bundle->offset[side]) * per_slope;
  realv b = (bundle->size[side] - 1 + margin - bundle->offset[side]) * per_slope;
  bundle->enter = GREATEST(LEAST(a, b), bundle->enter);
  bundle->leave = LEAST(GREATEST(a, b), bundle->leave);
}

// A ray that runs in the face between two slices belongs to the upper one. Left to rounding errors,
// it could count in both of two adjoining slabs, or in neither.
INLINE void settle_in_slice(Bundle *bundle) {
  realv face = round_down(bundle->offset[1]) + 0.5f;
  realv stray = fabs(bundle->slope[1]) < LEVEL ? fabs(bundle->offset[1] - face) : (realv)1;
  bundle->offset[1] = stray < IN_FACE ? face : bundle->offset[1];
  bundle->slope[1] = stray < IN_FACE ? (realv)0 : bundle->slope[1];
}

INLINE void find_planes(Bundle *bundle, int first, int end) {
  real enter[LANES], leave[LANES], least = end, greatest = -1;
  store_lanes(bundle->enter, enter);
  store_lanes(bundle->leave, leave);
  for (int lane = 0; lane < LANES; lane++)
    if (enter[lane] < leave[lane]) {
      least = LEAST(enter[lane], least);
      greatest = GREATEST(leave[lane], greatest);
    }
  bundle->first = max((int)(least + 0.5f), first);
  bundle->end = min((int)(greatest + 1.5f), end);
}

// The rays to (u, v) that belong to `axis`, in the planes first .. end - 1.
INLINE Bundle aim(const Setup *setup, global const View *view, realv u, real v, int axis, int first,
                  int end) {
  realv point[3], direction[3], squared_length = 0;
  for (int i = 0; i < 3; i++) {
    point[i] = view->point[0][i] + v * view->point[2][i] + u * view->point[1][i];
    direction[i] = view->direction[0][i] + v * view->direction[2][i] + u * view->direction[1][i];
    squared_length += (direction[i] * setup->voxel[i]) * (direction[i] * setup->voxel[i]);
  }
  realv x = fabs(direction[0]), y = fabs(direction[1]), z = fabs(direction[2]);
  realv steepest = z > GREATEST(x, y) ? (realv)2 : y > x ? (realv)1 : (realv)0;
  Bundle bundle;
  bundle.first = bundle.end = 0;
  if (!any_lane(steepest == axis))
    return bundle;

  realv along = steepest == axis ? direction[axis] : (realv)1;
  bundle.length = sqrt(squared_length) / fabs(along);
  bundle.enter = -0.5f;
  bundle.leave = steepest == axis ? (realv)(setup->size[axis] - 0.5f) : (realv)-1;
  if (setup->is_cone) {
    realv source = point[axis] - along;
    bundle.enter = along > 0 ? GREATEST(source, bundle.enter) : bundle.enter;
    bundle.leave = along < 0 ? LEAST(source, bundle.leave) : bundle.leave;
  }
  int strides[3] = {1, setup->size[0], setup->size[0] * setup->size[1]};
  int others[2] = {axis == 0 ? 1 : 0, axis == 2 ? 1 : 2};
  bundle.plane_stride = strides[axis];
#pragma unroll
  for (int side = 0; side < 2; side++) {
    bundle.size[side] = setup->size[others[side]];
    bundle.stride[side] = strides[others[side]];
    bundle.slope[side] = direction[others[side]] / along;
    bundle.offset[side] = point[others[side]] - point[axis] * bundle.slope[side];
    if (side == 1 && setup->is_siddon)
      settle_in_slice(&bundle);
    narrow_to_volume(&bundle, side, 1);
  }
  bundle.is_level =
      !any_lane(bundle.slope[1] != 0) &&
      (setup->is_siddon || !any_lane(bundle.offset[1] != round_nearest(bundle.offset[1])));
  find_planes(&bundle, first, end);
  return bundle;
}

INLINE Cells cells_of(const Bundle *bundle, int side, realv first, realv second, realv share) {
  realv a = bounded(first, 0, bundle->size[side] - 1);
  realv b = bounded(second, 0, bundle->size[side] - 1);
  return (Cells){{CONVERT(a, int) * bundle->stride[side], CONVERT(b, int) * bundle->stride[side]},
                 {a == first ? (realv)1 : (realv)0, b == second ? (realv)1 : (realv)0},
                 share};
}

// Joseph interpolates between the two voxel centres around the ray.
INLINE Cells cells_around(const Bundle *bundle, int side, real plane) {
  realv position = bundle->offset[side] + plane * bundle->slope[side];
  realv cell = round_down(position);
  return cells_of(bundle, side, cell, cell + 1, bounded(cell + 1 - position, 0, 1));
}

// Siddon divides the stretch from `enter` to `leave` where it passes into the next cell.
INLINE Cells cells_crossed(const Bundle *bundle, int side, realv enter, realv leave) {
  realv slope = bundle->slope[side], position = bundle->offset[side] + 0.5f + enter * slope;
  realv cell = round_down(position);
  realv room = slope < 0 ? position - cell : cell + 1 - position;
  realv share = bounded(room / (fabs(slope) * (leave - enter) + TINY), 0, 1);
  return cells_of(bundle, side, cell, slope < 0 ? cell - 1 : cell + 1, share);
}

INLINE Taps taps_in_plane(const Bundle *bundle, int plane, bool is_siddon) {
  realv enter = GREATEST(bundle->enter, (realv)(plane - 0.5f));
  realv leave = LEAST(bundle->leave, (realv)(plane + 0.5f));
  Cells a, b;
  realv stretch, both_first;
  if (is_siddon) {
    a = cells_crossed(bundle, 0, enter, leave);
    b = cells_crossed(bundle, 1, enter, leave);
    both_first = LEAST(a.share, b.share);
    stretch = GREATEST(leave - enter, (realv)0);
  } else {
    a = cells_around(bundle, 0, plane);
    b = cells_around(bundle, 1, plane);
    both_first = a.share * b.share;
    stretch = enter <= plane && leave >= plane ? (realv)1 : (realv)0;
  }
  realv only_b_first = b.share - both_first;
  realv shares[4] = {both_first, only_b_first, a.share - both_first, 1 - a.share - only_b_first};
  Taps taps;
#pragma unroll
  for (int i = 0; i < 4; i++) {
    taps.offset[i] = a.offset[i % 2] + b.offset[i / 2];
    taps.weight[i] = CONVERT(shares[i] * a.inside[i % 2] * (b.inside[i / 2] * stretch), float);
  }
  return taps;
}

// Runs of LANES pixels are numbered along the rows, through all views.
typedef struct {
  global const View *view;
  ulong pixel; // the first
  int count;
  realv u;
  real v;
} Run;

INLINE Run find_run(const Setup *setup, global const View *views, global const ulong *starts,
                    ulong number) {
  uint per_row = (setup->columns + LANES - 1) / LANES;
  ulong line = number / per_row, view = line / setup->rows;
  int column = (int)(number - line * per_row) * LANES, row = (int)(line - view * setup->rows);
  return (Run){views + view, starts[view] + (ulong)row * setup->line_stride + column,
               setup->columns - column, LANE + (column - 0.5f * (setup->columns - 1)),
               row - 0.5f * (setup->rows - 1)};
}

INLINE Bundle aim_ray(const Setup *setup, const Run *run, int ray, int axis, int first, int end) {
  real u = (ray % setup->rays + (real)0.5f) / setup->rays - 0.5f;
  real v = (ray / setup->rays + (real)0.5f) / setup->rays - 0.5f;
  return aim(setup, run->view, run->u + u, run->v + v, axis, first, end);
}

INLINE floatv sum_plane(global const float *plane, const Taps *taps, bool is_level) {
  floatv sum = taps->weight[0] * gather(plane, taps->offset[0]) +
               taps->weight[1] * gather(plane, taps->offset[1]);
  if (!is_level)
    sum += taps->weight[2] * gather(plane, taps->offset[2]) +
           taps->weight[3] * gather(plane, taps->offset[3]);
  return sum;
}

kernel void project_rays(Setup setup, global const View *views, global const ulong *starts,
                         ulong first, ulong count, global float *data, global const float *volume) {
  if (get_global_id(0) >= count)
    return;
  Run run = find_run(&setup, views, starts, first + get_global_id(0));
  int n_rays = setup.rays * setup.rays;
  floatv total = 0;
  for (int ray = 0; ray < n_rays; ray++)
    for (int axis = 0; axis < 3; axis++) {
      Bundle bundle = aim_ray(&setup, &run, ray, axis, 0, setup.size[axis]);
      if (bundle.first >= bundle.end)
        continue;
      floatv sum = 0;
      for (int plane = bundle.first; plane < bundle.end; plane++) {
        Taps taps = taps_in_plane(&bundle, plane, setup.is_siddon);
        sum += sum_plane(volume + plane * bundle.plane_stride, &taps, bundle.is_level);
      }
      total += sum * CONVERT(bundle.length, float);
    }
  store_some(total / n_rays, data + run.pixel, run.count);
}

INLINE void spread_run(const Setup *setup, const Run *run, int axis, int first, int end,
                       SumUnits units, global Sum *volume, global const float *data) {
  int n_rays = setup->rays * setup->rays;
  floatv measured = to_scatter(units, load_some(data + run->pixel, run->count));
  for (int ray = 0; ray < n_rays && any_lane(measured != 0); ray++) {
    Bundle bundle = aim_ray(setup, run, ray, axis, first, end);
    if (bundle.first >= bundle.end)
      continue;
    floatv value = measured * CONVERT(bundle.length, float) / n_rays;
    for (int plane = bundle.first; plane < bundle.end; plane++) {
      Taps taps = taps_in_plane(&bundle, plane, setup->is_siddon);
      global Sum *voxels = volume + plane * bundle.plane_stride;
      scatter(voxels, taps.offset[0], taps.weight[0] * value);
      scatter(voxels, taps.offset[1], taps.weight[1] * value);
      if (!bundle.is_level) {
        scatter(voxels, taps.offset[2], taps.weight[2] * value);
        scatter(voxels, taps.offset[3], taps.weight[3] * value);
      }
    }
  }
}

// Adds the rays that are steepest along `axis`. On a CPU the work-items divide the planes among
// them, so that no two add to the same voxel.
kernel void backproject_rays(Setup setup, global const View *views, global const ulong *starts,
                             ulong first, ulong count, int axis, SumUnits units, global Sum *volume,
                             global const float *data) {
  size_t item = get_global_id(0), planes = setup.size[axis];
#ifdef SHAPE_CPU
  size_t parts = get_global_size(0);
  for (ulong number = first; number < first + count; number++) {
    Run run = find_run(&setup, views, starts, number);
    spread_run(&setup, &run, axis, planes * item / parts, planes * (item + 1) / parts, units,
               volume, data);
  }
#else
  if (item < count) {
    Run run = find_run(&setup, views, starts, first + item);
    spread_run(&setup, &run, axis, 0, planes, units, volume, data);
  }
#endif
}
