// Views are taken a chunk at a time, through a working copy that is laid out for the kernels and
// small enough to stay in the cache. Working memory lasts for one call.
#include "operators/ct/cuts.h"

#include "base/memory.h"
#include "operators/ct/launch.h"
#include "operators/ct/pinhole.h"
#include "operators/ct/upright.h"

#define CHUNK_FLOATS (2 << 20)
#define CHUNK_WORK (4 << 20) // voxel-views in a line y, of which a batch cannot hold fewer
#define LEAST_STACK 6        // slices from which a CPU works along z
#define SEGMENT 8            // of kernels/ct/voxels.cl
#define GAP 8                // of kernels/ct/stacks.cl
#define TILE 8               // likewise
#define SLACK 32             // what it may load past the last line

// The Setup of kernels/ct/cuts.h.
typedef struct {
  gint32 size[3];
  float voxel[3];
  gint32 columns, rows, moments, is_layered;
  gint32 column_stride, view_stride, stack_stride;
} Setup;

// The View and Setup of kernels/ct/pixels.cl.
typedef struct {
  float direction[3][3];
  gint32 origin, per_column, per_row;
} PixelView;

typedef enum {
  NO_SCALING,
  COS_SCALING,
  EXACT_SCALING
} Scaling;

typedef struct {
  gint32 columns, rows, view_stride, copies, scaling;
} PixelSetup;

typedef struct {
  MiOperator base;
  Setup setup;
  PixelSetup pixel_setup;
  gboolean by_stacks, is_footprint;
  const char *options;
  int n_views, chunk;
  MiBuffer *views, *pixel_views;
  MiPace forward_pace, adjoint_pace, layout_pace;
} CutProjector;

static MiKernel *get_kernel(const CutProjector *self, const char *name) {
  return mi_kernel_get(self->base.compute, self->by_stacks ? "ct/stacks.cl" : "ct/voxels.cl", name,
                       self->options);
}

// The range of the lines y that a batch holds.
static MiRange voxel_range(const CutProjector *self, gsize lines) {
  const gint32 *size = self->setup.size;
  return mi_ct_range(self->base.compute, mi_ct_runs(self->base.compute, size[MI_X]), lines,
                     self->by_stacks ? 1 : (size[MI_Z] + SEGMENT - 1) / SEGMENT);
}

static MiBatches line_batches(const CutProjector *self, int tile, MiPace *pace) {
  MiRange line = voxel_range(self, 1);
  return mi_batches(self->base.compute, (self->setup.size[MI_Y] + tile - 1) / tile,
                    mi_ct_rows_to_fill(self->base.compute, line.items[0] * line.items[2]), pace);
}

static void change_layout(CutProjector *self, const char *name, const MiBuffer *stacks,
                          const MiBuffer *volume) {
  MiKernel *kernel = mi_kernel_get(self->base.compute, "ct/stacks.cl", name, self->options);
  for (MiBatches b = line_batches(self, 1, &self->layout_pace); mi_batches_next(&b);)
    MI_LAUNCH(kernel, voxel_range(self, b.count), MI_STRUCT(self->setup), MI_INT(b.first),
              MI_BUFFER(stacks), MI_BUFFER(volume));
}

// Of zeros where `volume` is NULL.
static MiBuffer *make_stacks(CutProjector *self, const MiBuffer *volume) {
  const Setup *setup = &self->setup;
  gsize length = mi_round_up(setup->size[MI_X], 8) * setup->size[MI_Y] * setup->stack_stride;
  MiBuffer *stacks = mi_vector_new(self->base.compute, length + SLACK);
  mi_buffer_write(stacks, length * sizeof(float), (float[SLACK]){0}, SLACK * sizeof(float));
  change_layout(self, "volume_to_stacks", stacks, volume);
  return stacks;
}

static void exchange_pixels(const CutProjector *self, int first_view, int n_views, int copies,
                            gboolean is_forward, const MiBuffer *working, const MiBuffer *data) {
  MiCompute *compute = self->base.compute;
  PixelSetup setup = self->pixel_setup;
  setup.copies = copies;
  MI_LAUNCH(mi_kernel_get(compute, "ct/pixels.cl", "exchange_pixels", NULL),
            mi_ct_range(compute, mi_ct_on_cpu(compute) ? 1 : setup.columns, setup.rows, n_views),
            MI_STRUCT(setup), MI_BUFFER(self->pixel_views), MI_INT(first_view), MI_INT(is_forward),
            MI_BUFFER(working), MI_BUFFER(data));
}

static void forward(MiOperator *op, MiBuffer *data, const MiBuffer *image) {
  CutProjector *self = (CutProjector *)op;
  MiCompute *compute = op->compute;
  gboolean on_cpu = mi_ct_on_cpu(compute);
  // With fewer views than cores, each core adds to a copy of its own.
  gsize copies = on_cpu ? (mi_compute_device(compute)->units - 1) / self->chunk + 1 : 1;
  gsize images = self->chunk * copies;
  g_autoptr(MiBuffer) working = mi_vector_new(compute, images * self->setup.view_stride + SLACK);
  g_autoptr(MiBuffer) stacks = self->by_stacks ? make_stacks(self, image) : NULL;
  g_autoptr(MiBuffer) scratch =
      stacks && self->is_footprint
          ? mi_vector_new_filled(compute, images * 8 * self->setup.stack_stride + SLACK, 0)
          : NULL;
  MiKernel *kernel = get_kernel(self, stacks ? "project_stacks" : "project_voxels");
  for (int first = 0; first < self->n_views && mi_compute_ok(compute); first += self->chunk) {
    int count = MIN(self->chunk, self->n_views - first);
    mi_vector_fill(working, 0);
    MiBatches b = on_cpu ? mi_batches(compute, self->setup.size[MI_Y], copies, &self->forward_pace)
                         : line_batches(self, 1, &self->forward_pace);
    while (mi_batches_next(&b))
      MI_LAUNCH(kernel,
                on_cpu ? mi_ct_range(compute, count, copies, 1) : voxel_range(self, b.count),
                MI_STRUCT(self->setup), MI_BUFFER(self->views), MI_INT(first), MI_INT(count),
                MI_INT(b.first), MI_INT(b.count), MI_BUFFER(working),
                MI_BUFFER(stacks ? stacks : image), MI_BUFFER(scratch));
    exchange_pixels(self, first, count, (int)copies, TRUE, working, data);
  }
}

static void adjoint(MiOperator *op, MiBuffer *image, const MiBuffer *data) {
  CutProjector *self = (CutProjector *)op;
  MiCompute *compute = op->compute;
  g_autoptr(MiBuffer) working =
      mi_vector_new_filled(compute, (gsize)self->chunk * self->setup.view_stride + SLACK, 0);
  g_autoptr(MiBuffer) stacks = self->by_stacks ? make_stacks(self, NULL) : NULL;
  MiKernel *kernel = get_kernel(self, stacks ? "backproject_stacks" : "backproject_voxels");
  for (int first = 0; first < self->n_views && mi_compute_ok(compute); first += self->chunk) {
    int count = MIN(self->chunk, self->n_views - first);
    exchange_pixels(self, first, count, 1, FALSE, working, data);
    for (MiBatches b = line_batches(self, stacks ? TILE : 1, &self->adjoint_pace);
         mi_batches_next(&b);)
      MI_LAUNCH(kernel, voxel_range(self, b.count), MI_STRUCT(self->setup), MI_BUFFER(self->views),
                MI_INT(first), MI_INT(count), MI_INT(b.first), MI_BUFFER(working),
                MI_BUFFER(stacks ? stacks : image));
  }
  if (stacks)
    change_layout(self, "stacks_to_volume", stacks, image);
}

static void clear(MiOperator *op) {
  CutProjector *self = (CutProjector *)op;
  mi_buffer_unref(self->views);
  mi_buffer_unref(self->pixel_views);
}

static PixelView make_pixel_view(const CutProjector *self, const MiCtGeometry *geometry, int view,
                                 gboolean is_transposed, gboolean is_flipped) {
  const Setup *setup = &self->setup;
  int strides[2] = {setup->column_stride, self->by_stacks ? 1 : setup->columns};
  PixelView pixels = {.origin = self->by_stacks ? GAP : 0};
  if (is_flipped) {
    pixels.origin += (setup->rows - 1) * strides[MI_ROW];
    strides[MI_ROW] *= -1;
  }
  pixels.per_column = strides[is_transposed];
  pixels.per_row = strides[!is_transposed];
  MiField rays = mi_pinhole(&geometry->cameras[view], geometry->beam).direction;
  MiVec parts[3] = {rays.first, rays.per_column, rays.per_row};
  if (setup->is_layered && setup->rows == 1)
    parts[is_transposed ? 1 : 2] = (MiVec){{0}}; // in two dimensions a pixel has no height
  for (int i = 0; i < 3; i++)
    for (int axis = 0; axis < 3; axis++)
      pixels.direction[i][axis] = parts[i].at[axis];
  return pixels;
}

static void upload_views(CutProjector *self, const MiGrid *grid, const MiCtGeometry *geometry,
                         const MiUprightDetector *detector, const MiCtModel *model) {
  g_autofree MiUprightView *views = g_new0(MiUprightView, self->n_views);
  g_autofree PixelView *pixel_views = g_new(PixelView, self->n_views);
  g_autofree gboolean *is_flipped = g_new(gboolean, self->n_views);
  gboolean is_layered = !self->by_stacks, is_level = geometry->beam == MI_BEAM_PARALLEL;
  for (int v = 0; v < self->n_views; v++) {
    views[v] = mi_upright_view(geometry, detector, v, grid, &is_flipped[v]);
    is_layered = is_layered && mi_upright_is_layered(&views[v], detector, grid);
    is_level = is_level && fabs(views[v].climb) < 1e-9;
  }
  self->setup.is_layered = is_layered;
  gboolean is_sharp = is_layered || (model->no_elevation && !self->is_footprint);
  self->setup.moments = is_level ? 0 : is_sharp ? 1 : 2;
  for (int v = 0; v < self->n_views; v++)
    pixel_views[v] = make_pixel_view(self, geometry, v, detector->is_transposed, is_flipped[v]);
  MiCompute *compute = self->base.compute;
  self->views =
      mi_ct_reals_new(compute, views, self->n_views * sizeof *views, model->double_precision);
  self->pixel_views = mi_buffer_new_from(compute, pixel_views, self->n_views * sizeof *pixel_views);
}

static void lay_out(CutProjector *self, const MiGrid *grid, const MiUprightDetector *detector) {
  Setup *setup = &self->setup;
  MiCompute *compute = self->base.compute;
  for (int axis = 0; axis < 3; axis++) {
    setup->size[axis] = grid->size[axis];
    setup->voxel[axis] = grid->voxel[axis];
  }
  setup->columns = detector->columns;
  setup->rows = detector->rows;
  setup->stack_stride = GAP + (int)mi_round_up(grid->size[MI_Z], 8);
  setup->column_stride = self->by_stacks ? GAP + (int)mi_round_up(setup->rows, 8) : 1;
  // A further gap keeps what a work-item adds past its last row out of the next one's view.
  gsize floats = self->by_stacks ? (gsize)setup->columns * setup->column_stride + GAP
                                 : (gsize)setup->columns * setup->rows;
  if (floats > G_MAXINT32)
    mi_compute_fail(compute, MI_ERROR_MEMORY, _("A view has more than 2³¹ pixels. Bin the data."));
  setup->view_stride = (int)MIN(floats, G_MAXINT32);

  gsize work = (gsize)grid->size[MI_X] * grid->size[MI_Z];
  gsize chunks = MAX(floats * self->n_views / CHUNK_FLOATS, work * self->n_views / CHUNK_WORK) + 1;
  gsize multiple = mi_ct_on_cpu(compute) ? mi_compute_device(compute)->units : 1;
  self->chunk =
      (int)MIN(mi_round_up((self->n_views - 1) / chunks + 1, multiple), (gsize)self->n_views);
}

MiOperator *mi_ct_cut_projector_new(MiCompute *compute, const MiGrid *grid,
                                    const MiCtGeometry *geometry, const MiCtModel *model) {
  static const MiOperatorClass klass = {.forward = forward, .adjoint = adjoint, .clear = clear};
  static const char *const options[2][2] = {{"", "-DDOUBLE_PRECISION"},
                                            {"-DFOOTPRINT", "-DFOOTPRINT -DDOUBLE_PRECISION"}};
  CutProjector *self = mi_operator_new(sizeof *self, &klass, compute, mi_grid_count(grid),
                                       mi_ct_geometry_count(geometry));
  self->is_footprint = model->kernel == MI_CT_FOOTPRINT;
  self->options = options[self->is_footprint][model->double_precision != FALSE];
  self->by_stacks = mi_ct_on_cpu(compute) && grid->size[MI_Z] >= LEAST_STACK;
  self->n_views = geometry->views;
  MiUprightDetector detector = mi_upright_detector(geometry);
  lay_out(self, grid, &detector);
  Scaling scaling = self->is_footprint || geometry->beam == MI_BEAM_PARALLEL ? NO_SCALING
                    : model->cos_scaling                                     ? COS_SCALING
                                                                             : EXACT_SCALING;
  self->pixel_setup =
      (PixelSetup){geometry->columns, geometry->rows, self->setup.view_stride, 1, scaling};
  upload_views(self, grid, geometry, &detector, model);
  return &self->base;
}
