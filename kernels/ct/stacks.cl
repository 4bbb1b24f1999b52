// The CPU's shape for tall volumes: LANES stacks are cut at once, and then each cut is applied
// along z. Volumes are [y][x][z] and projections [column][row], with GAP floats before each line.
#include "ct/resample.h"

#define GAP LANES
#define SLOTS 3 // cuts of a stack that are applied together

#define OF_LANE(type, vector) (((const type *)&(vector))[lane])

// What has been found at the edges below the next bins.
typedef struct {
  floatv faces, above, fractions[SLOTS];
} Carry;

// The next cuts of LANES stacks, one stack in each lane.
typedef struct {
  Line line;
  Spacing cuts[SLOTS];
  Carry lowest;
  intv first, end; // the bins to fill
  intv column, n_cuts;
  floatv horizontal;
} Plan;

INLINE Spacing spacing_of(const Cut *cut, bool is_forward) {
  floatv blur = CONVERT(is_forward ? cut->blur : cut->blur * cut->scale, float);
  if (!is_forward)
    return (Spacing){cut->row, cut->scale, blur, 0.25f / blur, CONVERT(cut->weight, float)};
  realv step = 1 / cut->scale;
  return (Spacing){-cut->row * step, step, blur, 0.25f / blur,
                   CONVERT(cut->weight * cut->scale, float)};
}

INLINE realv slant_between(const View *view, realv low, realv high) {
  return GREATEST(fabs(view->slant[0] + view->slant[1] * low),
                  fabs(view->slant[0] + view->slant[1] * high));
}

// Finds the bins that the stacks and the detector have in common.
INLINE void plan_stacks(Plan *plan, const Setup *setup, const View *view, const Cutter *cutter,
                        bool is_forward) {
  int height = setup->size[2];
  Cut centre = {0};
  place_cut(&centre, view, (cutter->left + cutter->right) / 2, cutter->s, 1 / cutter->depth);
  Spacing in_voxels = spacing_of(&centre, true), spacing = spacing_of(&centre, is_forward);
  // How far, in voxels, any cut's blurred faces stray from the centre's. A cut's centroid and half
  // its length add up to at most 1.15 half lengths of the voxel.
  realv stray = 1.2f * half_length(view) / (cutter->depth - view->perspective * half_length(view));
  realv skewed = fabs(view->skew) * (cutter->right - cutter->left) / 2 * in_voxels.step;
  realv margin = stray * slant_between(view, 0, height) + skewed;
  realv low = round_down(bounded(in_voxels.start - margin, 0, height));
  realv high = bounded(in_voxels.start + setup->rows * in_voxels.step + margin, 0, height);
  margin = stray * slant_between(view, low, high + 1) + skewed;
  realv is_seen = high > low && cutter->column < cutter->end ? (realv)1 : (realv)0;
  if (is_forward) {
    low = bounded(centre.row + (low - margin) * centre.scale, 0, setup->rows);
    high = bounded(centre.row + (high + margin) * centre.scale, 0, setup->rows);
  }
  plan->first = CONVERT(low, int);
  plan->end = CONVERT(-round_down(-high) * is_seen, int);
  plan->horizontal = horizontal_part(cutter);
  plan->line = (Line){spacing.start,
                      spacing.step,
                      {view->slant[0], view->slant[1]},
                      is_forward ? height : setup->rows,
                      0,
                      is_forward};
  margin *= is_forward ? is_seen : is_seen * centre.scale;
  while (any_lane(margin > plan->line.reach + 0.5f) && plan->line.reach <= plan->line.length)
    plan->line.reach++;
}

// The lowest edge is done here, for LANES stacks at once, so that n bins take n lanes later.
INLINE void plan_cuts(Plan *plan, const Setup *setup, const View *view, Cutter *cutter,
                      global const float *cells, bool is_forward) {
  const Line *line = &plan->line;
  plan->column = CONVERT(cutter->column, int) * setup->column_stride;
  plan->n_cuts = CONVERT(bounded(-round_down(cutter->column - cutter->end), 0, SLOTS), int);
  Edges edges = find_edges(line, CONVERT(plan->first, REAL), 0);
  Carry *lowest = &plan->lowest;
  lowest->faces = CONVERT(edges.faces, float);
  lowest->above = lowest->fractions[0] = 0;
  intv offsets = CONVERT(LANE, int) * setup->stack_stride;
  Pair near;
  if (is_forward) {
    near = cells_around(line, edges.faces, cells, offsets, 0);
    lowest->above = near.above;
  }
  for (int slot = 0; slot < SLOTS && has_cuts(cutter); slot++) {
    Cut cut = next_cut(cutter, setup, view);
    Spacing spacing = plan->cuts[slot] = spacing_of(&cut, is_forward);
    if (is_forward) {
      lowest->fractions[slot] = fraction(line, &spacing, &edges, near, cells, offsets, 0);
    } else {
      offsets = CONVERT(cut.column, int) * setup->column_stride;
      near = cells_around(line, edges.faces, cells, offsets, 0);
      lowest->above += spacing.weight * near.above;
      lowest->fractions[0] +=
          spacing.weight * fraction(line, &spacing, &edges, near, cells, offsets, 0);
    }
  }
}

// One stack of a plan, with each number in all lanes.
typedef struct {
  Line line;
  Spacing cuts[SLOTS];
  int n_cuts, column_stride;
  Carry carry;
} Stack;

#define FOR_CUTS(slot, stack) \
  _Pragma("unroll") for (int slot = 0; slot < SLOTS; slot++) if (slot < (stack)->n_cuts)

INLINE void add_window(global float *bins, floatv weight, floatv values) {
  store_window(load_window(bins) + weight * values, bins);
}

INLINE void project_bins(Stack *stack, const Edges *edges, global const float *voxels,
                         global float *rows, int windows) {
  const Line *line = &stack->line;
  Pair near = cells_around(line, edges->faces, voxels, 0, windows);
  Span span = span_below(edges, &stack->carry.faces);
  floatv whole = outer_cells(span, near, &stack->carry.above, windows);
  if (windows == 0)
    whole += inner_cells(line, span, voxels);
  FOR_CUTS(slot, stack) {
    floatv part = fraction(line, &stack->cuts[slot], edges, near, voxels, 0, windows);
    add_window(rows + slot * stack->column_stride, stack->cuts[slot].weight,
               whole + differences(part, &stack->carry.fractions[slot]));
  }
}

INLINE floatv backproject_bins(Stack *stack, const Edges *edges, global const float *rows,
                               int windows) {
  const Line *line = &stack->line;
  Span span = span_below(edges, &stack->carry.faces);
  // The compiler may drop an addition to -0, but not one to 0.
  floatv parts = -0.0f, inner = -0.0f;
  Pair sums = {-0.0f, -0.0f};
  FOR_CUTS(slot, stack) {
    const Spacing *cut = &stack->cuts[slot];
    global const float *cells = rows + slot * stack->column_stride;
    Pair near = cells_around(line, edges->faces, cells, 0, windows);
    parts += cut->weight * fraction(line, cut, edges, near, cells, 0, windows);
    sums = (Pair){sums.below + cut->weight * near.below, sums.above + cut->weight * near.above};
    if (windows == 0)
      inner += cut->weight * inner_cells(line, span, cells);
  }
  return inner + outer_cells(span, sums, &stack->carry.above, windows) +
         differences(parts, &stack->carry.fractions[0]);
}

// TT's amplitude belongs to the voxel: forward it is in the cells already.
INLINE void apply_stack(const Setup *setup, const View *view, const Plan *plan, int lane,
                        global const float *cells, global float *bins, bool is_forward, int n_cuts,
                        int windows) {
  Stack stack = {plan->line, .n_cuts = n_cuts, .column_stride = setup->column_stride,
                 .carry = {OF_LANE(float, plan->lowest.faces), OF_LANE(float, plan->lowest.above)}};
  stack.line.start = OF_LANE(real, plan->line.start);
  stack.line.step = OF_LANE(real, plan->line.step);
  stack.line.is_forward = is_forward;
  FOR_CUTS(slot, &stack) {
    const Spacing *cut = &plan->cuts[slot];
    stack.cuts[slot] =
        (Spacing){OF_LANE(real, cut->start), OF_LANE(real, cut->step), OF_LANE(float, cut->blur),
                  OF_LANE(float, cut->per_blur), OF_LANE(float, cut->weight)};
    stack.carry.fractions[slot] = OF_LANE(float, plan->lowest.fractions[is_forward ? slot : 0]);
  }
  int voxels = lane * setup->stack_stride, rows = OF_LANE(int, plan->column);
  int first = OF_LANE(int, plan->first), end = OF_LANE(int, plan->end);
  realv numbers = LANE + (first + 1);
  for (int bin = first; bin < end; bin += LANES, numbers += LANES) {
    Edges edges = find_edges(&stack.line, numbers, windows);
    if (is_forward)
      project_bins(&stack, &edges, cells + voxels, bins + rows + bin, windows);
    else
      add_window(
          bins + voxels + bin,
          amplitude(setup, view, OF_LANE(float, plan->horizontal), CONVERT(numbers - 1, float)),
          backproject_bins(&stack, &edges, cells + rows, windows));
  }
}

// Between LANES neighbouring stacks and one view. The usual cases get a loop each.
INLINE void apply_cuts(const Setup *setup, const View *view, Cutter *cutter,
                       global const float *cells, global float *bins, bool is_forward) {
  Plan plan;
  plan_stacks(&plan, setup, view, cutter, is_forward);
  while (any_lane(plan.end > 0) && has_cuts(cutter)) {
    plan_cuts(&plan, setup, view, cutter, cells, is_forward);
    for (uint lanes = lane_bits(plan.end > 0 && plan.n_cuts > 0); lanes != 0; lanes &= lanes - 1) {
      int lane = 31 - clz(lanes & -lanes), n_cuts = OF_LANE(int, plan.n_cuts);
      real step = OF_LANE(real, plan.line.step);
#define APPLY(n_cuts, windows) \
  apply_stack(setup, view, &plan, lane, cells, bins, is_forward, n_cuts, windows)
      if (step > TWO_WINDOW_STEP || plan.line.reach > 0)
        APPLY(n_cuts, 0);
#ifndef HAVE_AVX
      // So many loops with portable shuffles would take long to build.
      else
        APPLY(n_cuts, 2);
#else
      else if (step > ONE_WINDOW_STEP)
        n_cuts == 1 ? APPLY(1, 2) : n_cuts == 2 ? APPLY(2, 2) : APPLY(3, 2);
      else
        n_cuts == 1 ? APPLY(1, 1) : n_cuts == 2 ? APPLY(2, 1) : APPLY(3, 1);
#endif
    }
  }
}

// The lines of stacks are filled up to a multiple of LANES.
INLINE ulong stack_offset(const Setup *setup, int x, int y) {
  return ((ulong)y * ((setup->size[0] + LANES - 1) & -LANES) + x) * setup->stack_stride + GAP;
}

// As in voxels.cl. `scratch` has room for LANES stacks for each work-item.
kernel void project_lines(Setup setup, global const View *views, int first_view, int first,
                          int count, global float *pixels, global const float *stacks,
                          global float *scratch) {
  int v = get_global_id(0), copy = get_global_id(1), copies = get_global_size(1);
  View view = views[first_view + v];
  pixels += (ulong)(v * copies + copy) * setup.view_stride + GAP;
  for (int y = first + copy; y < first + count; y += copies)
    for (int x = 0; x < setup.size[0]; x += LANES) {
      Cutter cutter = start_cutting(&setup, &view, x, y);
      global const float *cells = stacks + stack_offset(&setup, x, y);
#ifdef FOOTPRINT
      global float *scaled =
          scratch + (ulong)(v * copies + copy) * LANES * setup.stack_stride + GAP;
      for (int lane = 0, i = 0; lane < LANES; lane++, i = lane * setup.stack_stride)
        for (int k = 0; k < setup.size[2]; k += LANES)
          store_window(load_window(cells + i + k) * amplitude(&setup, &view,
                                                              OF_LANE(float, cutter.horizontal),
                                                              CONVERT(LANE, float) + k),
                       scaled + i + k);
      cells = scaled;
#endif
      apply_cuts(&setup, &view, &cutter, cells, pixels, true);
    }
}

kernel void backproject_blocks(Setup setup, global const View *views, int first_view, int n_views,
                               int first, global const float *pixels, global float *stacks) {
  int x = get_global_id(0) * LANES;
  for (int v = 0; v < n_views; v++, pixels += setup.view_stride) {
    View view = views[first_view + v];
    EACH_LINE(y, setup, first) {
      Cutter cutter = start_cutting(&setup, &view, x, y);
      apply_cuts(&setup, &view, &cutter, pixels + GAP, stacks + stack_offset(&setup, x, y), false);
    }
  }
}

// A null `volume` gives zeros.
kernel void volume_to_stacks(Setup setup, int first, global float *all_stacks,
                             global const float *volume) {
  int x = get_global_id(0) * LANES, width = min(LANES, setup.size[0] - x);
  EACH_LINE(y, setup, first) {
    global float *stacks = all_stacks + stack_offset(&setup, x, y);
    for (int i = 0; i < setup.stack_stride; i++)
      store_window((floatv)0, stacks - GAP + i * LANES);
    for (int z = 0; volume && z < setup.size[2]; z++)
      for (int lane = 0; lane < width; lane++)
        stacks[lane * setup.stack_stride + z] = volume[voxel_offset(&setup, x + lane, y, z)];
  }
}

kernel void stacks_to_volume(Setup setup, int first, global const float *stacks,
                             global float *volume) {
  int x = get_global_id(0) * LANES;
  intv lanes = CONVERT(LANE, int) * setup.stack_stride;
  for (int z = 0; z < setup.size[2]; z++)
    EACH_LINE(y, setup, first) {
      store_some(gather(stacks + stack_offset(&setup, x, y) + z, lanes),
                 volume + voxel_offset(&setup, x, y, z), setup.size[0] - x);
    }
}
