// The CPU's shape for tall volumes: eight stacks are cut at once, and then each cut is applied
// along z. Volumes are [y][x][z] and projections [column][row], with GAP floats before each line.
#include "ct/resample.h"

#define GAP 8
#define MAX_HEIGHT 65536

// The cuts of eight stacks, from the place where each meets the detector.
typedef struct {
  Sampling sampling;
  floatv weight;
  intv cells, bins; // offsets of the lines
  intv first, end;  // the bins to fill
  intv reach;
} Plan;

INLINE realv slant_between(const View *view, realv low, realv high) {
  return GREATEST(fabs(view->slant[0] + view->slant[1] * low),
                  fabs(view->slant[0] + view->slant[1] * high));
}

INLINE Plan plan_cuts(const Setup *setup, const View *view, const Cut *cut, bool is_forward) {
  int height = setup->size[2];
  realv per_scale = 1 / cut->scale, bottom = -cut->row * per_scale;
  realv blur = cut->blur * slant_between(view, 0, height);
  // The faces between which the detector sees the stack.
  realv low = whole_part(bounded(bottom - blur, 0, height));
  realv high = bounded(bottom + setup->rows * per_scale + blur, 0, height);
  blur = cut->blur * slant_between(view, low, high + 1);
  intv stacks = CONVERT(LANE, int) * setup->stack_stride;
  intv columns = CONVERT(cut->column, int) * setup->column_stride;
  Plan plan;
  realv stretch = is_forward ? (realv)1 : cut->scale; // cells in a voxel
  if (is_forward) {
    plan = (Plan){{bottom, per_scale, .length = height}, .cells = stacks, .bins = columns};
    plan.weight = CONVERT(cut->weight * cut->scale, float);
    low = bounded(cut->row + (low - blur) * cut->scale, 0, setup->rows);
    high = bounded(cut->row + (high + blur) * cut->scale, 0, setup->rows);
  } else {
    plan = (Plan){{cut->row, cut->scale, .length = setup->rows}, .cells = columns, .bins = stacks};
    plan.weight = CONVERT(cut->weight, float);
  }
  plan.sampling.is_forward = is_forward;
  plan.sampling.blur[0] = CONVERT(cut->blur * stretch * view->slant[0], float);
  plan.sampling.blur[1] = CONVERT(cut->blur * stretch * view->slant[1], float);
  plan.first = CONVERT(low, int);
  plan.end = CONVERT(cut->weight > 0 && high > low ? ceil(high) : (realv)0, int);
  plan.reach = CONVERT(bounded(blur * stretch + 0.5f, 0, MAX_HEIGHT), int);
  plan.reach = plan.end > 0 ? plan.reach : 0;
  return plan;
}

#define OF_LANE(type, vector) (((const type *)&(vector))[lane])

// Adds one cut. TT's amplitude belongs to the voxel: forward it is in the cells already.
INLINE void apply_cut(const Setup *setup, const View *view, const Plan *plan, const Edges *lowest,
                      int lane, float horizontal, global const float *cells, global float *bins,
                      bool is_forward, int windows) {
  const Sampling *all = &plan->sampling;
  Sampling sampling = {OF_LANE(real, all->start),
                       OF_LANE(real, all->step),
                       {OF_LANE(float, all->blur[0]), OF_LANE(float, all->blur[1])},
                       all->length,
                       OF_LANE(int, plan->reach),
                       is_forward};
  Edges before = {OF_LANE(float, lowest->face),
                  {0, OF_LANE(float, lowest->cells.above)},
                  OF_LANE(float, lowest->fraction)};
  int first = OF_LANE(int, plan->first), end = OF_LANE(int, plan->end);
  float weight = OF_LANE(float, plan->weight);
  cells += OF_LANE(int, plan->cells);
  bins += OF_LANE(int, plan->bins);
  realv numbers = LANE + (first + 1);
  for (int bin = first; bin < end; bin += 8, numbers += 8) {
    Edges upper = find_edges(&sampling, cells, 0, numbers, windows);
    float8 sum = integrate_bins(&sampling, cells, &before, &upper, windows);
    if (!is_forward)
      sum *= amplitude(setup, view, horizontal, CONVERT(numbers - 1, float));
    vstore8(vload8(0, bins + bin) + weight * sum, 0, bins + bin);
    before = upper;
  }
}

// Between eight neighbouring stacks and one view.
INLINE void apply_cuts(const Setup *setup, const View *view, Cutter *cutter,
                       global const float *cells, global float *bins, bool is_forward) {
  floatv horizontal = horizontal_part(cutter);
  while (has_cuts(cutter)) {
    Cut cut = next_cut(cutter, setup, view);
    Plan plan = plan_cuts(setup, view, &cut, is_forward);
    plan.sampling.reach = 0;
    while (any_lane(plan.reach > plan.sampling.reach))
      plan.sampling.reach++;
    Edges lowest = find_edges(&plan.sampling, cells, plan.cells, CONVERT(plan.first, REAL), 0);
    for (uint lanes = lane_bits(plan.end > 0); lanes != 0; lanes &= lanes - 1) {
      int lane = 31 - clz(lanes & -lanes);
      real step = OF_LANE(real, plan.sampling.step);
#define APPLY(windows) \
  apply_cut(setup, view, &plan, &lowest, lane, OF_LANE(float, horizontal), cells, bins, \
            is_forward, windows)
      if (step > TWO_WINDOW_STEP || plan.sampling.reach > 0)
        APPLY(0);
      else if (step > ONE_WINDOW_STEP)
        APPLY(2);
      else
        APPLY(1);
    }
  }
}

// The lines of stacks are filled up to a multiple of eight.
INLINE ulong stack_offset(const Setup *setup, int x, int y) {
  return ((ulong)y * ((setup->size[0] + 7) & -8) + x) * setup->stack_stride + GAP;
}

// As project_voxels(). `scratch` has room for eight stacks for each work-item.
kernel void project_stacks(Setup setup, global const View *views, int first_view, int n_views,
                           int first, int count, global float *pixels, global const float *stacks,
                           global float *scratch) {
  int v = get_global_id(0), copy = get_global_id(1), copies = get_global_size(1);
  View view = views[first_view + v];
  pixels += (ulong)(v * copies + copy) * setup.view_stride + GAP;
  for (int y = first + copy; y < first + count; y += copies)
    for (int x = 0; x < setup.size[0]; x += LANES) {
      Cutter cutter = start_cutting(&setup, &view, x, y);
      global const float *cells = stacks + stack_offset(&setup, x, y);
#ifdef FOOTPRINT
      global float *scaled = scratch + (ulong)(v * copies + copy) * 8 * setup.stack_stride + GAP;
      for (int lane = 0, i = 0; lane < 8; lane++, i = lane * setup.stack_stride)
        for (int k = 0; k < setup.size[2]; k += 8)
          vstore8(vload8(0, cells + i + k) * amplitude(&setup, &view,
                                                       OF_LANE(float, cutter.horizontal),
                                                       CONVERT(LANE, float) + k),
                  0, scaled + i + k);
      cells = scaled;
#endif
      apply_cuts(&setup, &view, &cutter, cells, pixels, true);
    }
}

kernel void backproject_stacks(Setup setup, global const View *views, int first_view, int n_views,
                               int first, global const float *pixels, global float *stacks) {
  int x = get_global_id(0) * LANES, y = first + get_global_id(1);
  for (int v = 0; v < n_views; v++, pixels += setup.view_stride) {
    View view = views[first_view + v];
    Cutter cutter = start_cutting(&setup, &view, x, y);
    apply_cuts(&setup, &view, &cutter, pixels + GAP, stacks + stack_offset(&setup, x, y), false);
  }
}

// A null `volume` gives zeros.
kernel void volume_to_stacks(Setup setup, int first, global float *stacks,
                             global const float *volume) {
  int x = get_global_id(0) * LANES, y = first + get_global_id(1);
  int width = min(LANES, setup.size[0] - x);
  stacks += stack_offset(&setup, x, y);
  for (int i = 0; i < setup.stack_stride; i++)
    vstore8(0, i, stacks - GAP);
  for (int z = 0; volume && z < setup.size[2]; z++)
    for (int lane = 0; lane < width; lane++)
      stacks[lane * setup.stack_stride + z] = volume[voxel_offset(&setup, x + lane, y, z)];
}

kernel void stacks_to_volume(Setup setup, int first, global const float *stacks,
                             global float *volume) {
  int x = get_global_id(0) * LANES, y = first + get_global_id(1);
  intv lanes = CONVERT(LANE, int) * setup.stack_stride;
  stacks += stack_offset(&setup, x, y);
  for (int z = 0; z < setup.size[2]; z++)
    store_some(gather(stacks + z, lanes), volume + voxel_offset(&setup, x, y, z),
               setup.size[0] - x);
}
