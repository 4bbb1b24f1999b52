#include "operators/ct/cuts.h"

#include "operators/accumulator.h"
#include "operators/ct/cuts-plan.h"
#include "operators/ct/launch.h"

#define BLOCK 8 // of kernels/ct/cuts.h

typedef struct {
  MiOperator base;
  MiCutPlan plan;
  MiCutViews views;
  gboolean fills_detector;
  char options[64];
  MiPace forward_pace, adjoint_pace, layout_pace;
} CutProjector;

// The views from `first` on, and their working copy.
typedef struct {
  int first, count;
  MiBuffer *working;
} Chunk;

static MiKernel *get_kernel(const CutProjector *self, const char *name) {
  return mi_kernel_get(self->base.compute, self->plan.by_stacks ? "ct/stacks.cl" : "ct/voxels.cl",
                       name, self->options);
}

static gsize blocks_in(gsize count) {
  return (count + BLOCK - 1) / BLOCK;
}

// For some of the bands of BLOCK lines y. A block is a work-item on a CPU, and a group on a GPU.
static MiRange band_range(const CutProjector *self, gsize bands) {
  const gint32 *size = self->plan.setup.size;
  gsize side = mi_ct_on_cpu(self->base.compute) ? 1 : BLOCK;
  gsize runs =
      self->plan.by_stacks ? (gsize)(size[MI_X] - 1) / self->plan.lanes + 1 : blocks_in(size[MI_X]);
  return (MiRange){{side * runs, side * bands, self->plan.by_stacks ? 1 : blocks_in(size[MI_Z])},
                   {side, side, 1}};
}

static MiBatches band_batches(const CutProjector *self, MiPace *pace) {
  MiRange band = band_range(self, 1);
  gsize items = band.items[0] * band.items[1] * band.items[2];
  return mi_batches(self->base.compute, blocks_in(self->plan.setup.size[MI_Y]),
                    mi_ct_rows_to_fill(self->base.compute, items), pace);
}

static void change_layout(CutProjector *self, const char *name, const MiBuffer *stacks,
                          const MiBuffer *volume) {
  for (MiBatches b = band_batches(self, &self->layout_pace); mi_batches_next(&b);)
    MI_LAUNCH(get_kernel(self, name), band_range(self, b.count), MI_STRUCT(self->plan.setup),
              MI_INT(b.first), MI_BUFFER(stacks), MI_BUFFER(volume));
}

// Of zeros where `volume` is NULL. NULL if the plan has no stacks.
static MiBuffer *make_stacks(CutProjector *self, const MiBuffer *volume) {
  static const float slack[MI_CUT_SLACK];
  if (!self->plan.by_stacks)
    return NULL;
  MiBuffer *stacks = mi_vector_new(self->base.compute, self->plan.stacks_length);
  mi_buffer_write(stacks, stacks->bytes - sizeof slack, slack, sizeof slack);
  change_layout(self, "volume_to_stacks", stacks, volume);
  return stacks;
}

static gboolean next_chunk(const CutProjector *self, Chunk *chunk) {
  chunk->first += chunk->count;
  chunk->count = MIN(self->plan.chunk, self->plan.n_views - chunk->first);
  return chunk->count > 0 && mi_compute_ok(self->base.compute);
}

static void exchange_pixels(const CutProjector *self, const Chunk *chunk, gboolean is_forward,
                            const MiBuffer *data) {
  MiCompute *compute = self->base.compute;
  MiCutPixelSetup setup = self->plan.pixel_setup;
  setup.copies = is_forward ? setup.copies : 1;
  MI_LAUNCH(
      mi_kernel_get(compute, "ct/pixels.cl", "exchange_pixels", NULL),
      mi_ct_range(compute, mi_ct_on_cpu(compute) ? 1 : setup.columns, setup.rows, chunk->count),
      MI_STRUCT(setup), MI_BUFFER(self->views.pixels), MI_INT(chunk->first), MI_INT(is_forward),
      MI_BUFFER(chunk->working), MI_BUFFER(data));
}

// The CPU's way: each work-item has a copy of a view to itself.
static void project_lines(CutProjector *self, const Chunk *chunk, const MiBuffer *volume) {
  const MiCutPlan *plan = &self->plan;
  MiCompute *compute = self->base.compute;
  MiKernel *kernel = get_kernel(self, "project_lines");
  g_autoptr(MiBuffer) scratch =
      plan->scratch_length > 0 ? mi_vector_new_filled(compute, plan->scratch_length, 0) : NULL;
  int copies = plan->pixel_setup.copies;
  mi_vector_fill(chunk->working, 0);
  for (MiBatches b = mi_batches(compute, plan->setup.size[MI_Y], copies, &self->forward_pace);
       mi_batches_next(&b);)
    MI_LAUNCH(kernel, mi_ct_range(compute, chunk->count, copies, 1), MI_STRUCT(plan->setup),
              MI_BUFFER(self->views.upright), MI_INT(chunk->first), MI_INT(b.first),
              MI_INT(b.count), MI_BUFFER(chunk->working), MI_BUFFER(volume), MI_BUFFER(scratch));
}

// The GPU's way: each work-group adds a block of voxels to all views.
static void project_blocks(CutProjector *self, const Chunk *chunk, const MiBuffer *volume,
                           MiAccumulator *accumulator) {
  MiKernel *kernel = get_kernel(self, "project_blocks");
  while (mi_accumulator_next(accumulator, chunk->working))
    for (MiBatches b = band_batches(self, &self->forward_pace); mi_batches_next(&b);)
      MI_LAUNCH(kernel, band_range(self, b.count), MI_STRUCT(self->plan.setup),
                MI_BUFFER(self->views.upright), MI_INT(chunk->first), MI_INT(chunk->count),
                MI_INT(b.first), MI_STRUCT(accumulator->units), MI_BUFFER(accumulator->sums),
                MI_BUFFER(volume));
}

static void forward(MiOperator *op, MiBuffer *data, const MiBuffer *image) {
  CutProjector *self = (CutProjector *)op;
  g_autoptr(MiBuffer) working = mi_vector_new(op->compute, self->plan.working_length);
  g_autoptr(MiBuffer) stacks = make_stacks(self, image);
  MiAccumulator accumulator = mi_accumulator(image, self->views.greatest_weight);
  if (!self->fills_detector)
    mi_vector_fill(data, 0);
  for (Chunk chunk = {.working = working}; next_chunk(self, &chunk);) {
    if (mi_ct_on_cpu(op->compute))
      project_lines(self, &chunk, stacks ? stacks : image);
    else
      project_blocks(self, &chunk, image, &accumulator);
    exchange_pixels(self, &chunk, TRUE, data);
  }
}

static void adjoint(MiOperator *op, MiBuffer *image, const MiBuffer *data) {
  CutProjector *self = (CutProjector *)op;
  g_autoptr(MiBuffer) working = mi_vector_new_filled(op->compute, self->plan.working_length, 0);
  g_autoptr(MiBuffer) stacks = make_stacks(self, NULL);
  MiKernel *kernel = get_kernel(self, "backproject_blocks");
  for (Chunk chunk = {.working = working}; next_chunk(self, &chunk);) {
    exchange_pixels(self, &chunk, FALSE, data);
    for (MiBatches b = band_batches(self, &self->adjoint_pace); mi_batches_next(&b);)
      MI_LAUNCH(kernel, band_range(self, b.count), MI_STRUCT(self->plan.setup),
                MI_BUFFER(self->views.upright), MI_INT(chunk.first), MI_INT(chunk.count),
                MI_INT(b.first), MI_BUFFER(working), MI_BUFFER(stacks ? stacks : image));
  }
  if (stacks)
    change_layout(self, "stacks_to_volume", stacks, image);
}

static void clear(MiOperator *op) {
  CutProjector *self = (CutProjector *)op;
  mi_buffer_unref(self->views.upright);
  mi_buffer_unref(self->views.pixels);
}

MiOperator *mi_ct_cut_projector_new(MiCompute *compute, const MiGrid *grid,
                                    const MiCtGeometry *geometry, const MiCtModel *model) {
  static const MiOperatorClass klass = {.forward = forward, .adjoint = adjoint, .clear = clear};
  CutProjector *self = mi_operator_new(sizeof *self, &klass, compute, mi_grid_count(grid),
                                       mi_ct_geometry_count(geometry));
  g_auto(MiShadow) shadow = mi_shadow(geometry, grid);
  self->fills_detector = shadow.is_whole;
  self->plan = mi_cut_plan(compute, grid, shadow.windows, geometry->columns, model);
  g_snprintf(self->options, sizeof self->options, "%s %s %s",
             self->plan.lanes == 16 ? "-DLANES=16" : "",
             model->kernel == MI_CT_FOOTPRINT ? "-DFOOTPRINT" : "",
             model->double_precision ? "-DDOUBLE_PRECISION" : "");
  if (self->plan.setup.view_stride == G_MAXINT32)
    mi_compute_fail(compute, MI_ERROR_MEMORY, _("A view has more than 2³¹ pixels. Bin the data."));
  self->views = mi_cut_views_upload(compute, &self->plan, grid, &shadow, model);
  return &self->base;
}

MiCtBytes mi_ct_cut_projector_bytes(const MiCompute *compute, const MiGrid *grid,
                                    const MiCtGeometry *geometry, const MiCtModel *model) {
  g_auto(MiShadow) shadow = mi_shadow(geometry, grid);
  MiCutPlan plan = mi_cut_plan(compute, grid, shadow.windows, geometry->columns, model);
  return mi_cut_plan_bytes(&plan, compute, model);
}
