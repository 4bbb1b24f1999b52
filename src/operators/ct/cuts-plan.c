#include "operators/ct/cuts-plan.h"

#include "base/memory.h"
#include "operators/accumulator.h"
#include "operators/ct/launch.h"
#include "operators/ct/upright.h"

#define CHUNK_FLOATS (2 << 20)
#define CHUNK_WORK (4 << 20) // voxel-views in a line y, of which a batch cannot hold fewer

// The View of kernels/ct/pixels.cl.
typedef struct {
  float direction[3][3];
  gint32 origin, per_column, per_row;
  guint64 start;
} PixelView;

typedef enum {
  NO_SCALING,
  COS_SCALING,
  EXACT_SCALING
} Scaling;

static Scaling scaling_of(const MiCtModel *model, MiBeam beam) {
  if (model->kernel == MI_CT_FOOTPRINT || beam == MI_BEAM_PARALLEL)
    return NO_SCALING;
  return model->cos_scaling ? COS_SCALING : EXACT_SCALING;
}

MiCutPlan mi_cut_plan(const MiCompute *compute, const MiGrid *grid, const MiCtGeometry *windows,
                      int line_stride, const MiCtModel *model) {
  MiCutPlan plan = {.by_stacks = mi_ct_by_stacks(compute, grid), .n_views = windows->views};
  plan.lanes = plan.by_stacks ? mi_ct_stack_lanes(compute, model->double_precision) : 8;
  int gap = plan.lanes; // the GAP of kernels/ct/stacks.cl
  MiCutSetup *setup = &plan.setup;
  mi_ct_describe_grid(grid, setup->size, setup->voxel);
  MiUprightDetector detector = mi_upright_detector(windows);
  setup->columns = detector.columns;
  setup->rows = detector.rows;
  setup->stack_stride = gap + (int)mi_round_up(grid->size[MI_Z], plan.lanes);
  setup->column_stride = plan.by_stacks ? gap + (int)mi_round_up(setup->rows, plan.lanes) : 1;
  // A further gap keeps what a work-item adds past its last row out of the next one's view.
  gsize floats = plan.by_stacks ? (gsize)setup->columns * setup->column_stride + gap
                                : (gsize)setup->columns * setup->rows;
  setup->view_stride = (int)MIN(floats, G_MAXINT32);

  gsize work = (gsize)grid->size[MI_X] * grid->size[MI_Z];
  gsize chunks = MAX(floats * plan.n_views / CHUNK_FLOATS, work * plan.n_views / CHUNK_WORK) + 1;
  int cores = mi_ct_on_cpu(compute) ? mi_ct_units(compute) : 1;
  plan.chunk = (int)MIN(mi_round_up((plan.n_views - 1) / chunks + 1, cores), (gsize)plan.n_views);
  // With fewer views than cores, each core adds to a copy of its own.
  int copies = (cores - 1) / plan.chunk + 1;
  plan.pixel_setup =
      (MiCutPixelSetup){windows->columns,   windows->rows, line_stride,
                        setup->view_stride, copies,        scaling_of(model, windows->beam)};
  gsize images = (gsize)plan.chunk * copies;
  plan.working_length = images * floats + MI_CUT_SLACK;
  if (plan.by_stacks)
    plan.stacks_length =
        mi_round_up(grid->size[MI_X], plan.lanes) * grid->size[MI_Y] * setup->stack_stride +
        MI_CUT_SLACK;
  if (plan.by_stacks && model->kernel == MI_CT_FOOTPRINT)
    plan.scratch_length = images * plan.lanes * setup->stack_stride + MI_CUT_SLACK;
  return plan;
}

MiCtBytes mi_cut_plan_bytes(const MiCutPlan *plan, const MiCompute *compute,
                            const MiCtModel *model) {
  gsize view =
      mi_ct_reals_bytes(sizeof(MiUprightView), model->double_precision) + sizeof(PixelView);
  return (MiCtBytes){plan->n_views * view,
                     mi_accumulator_bytes(compute, plan->working_length) +
                         sizeof(float) *
                             (plan->working_length + plan->stacks_length + plan->scratch_length)};
}

static PixelView make_pixel_view(const MiCutPlan *plan, MiField rays, guint64 start,
                                 gboolean is_transposed, gboolean is_flipped) {
  const MiCutSetup *setup = &plan->setup;
  int strides[2] = {setup->column_stride, plan->by_stacks ? 1 : setup->columns};
  PixelView pixels = {.origin = plan->by_stacks ? plan->lanes : 0, .start = start};
  if (is_flipped) {
    pixels.origin += (setup->rows - 1) * strides[MI_ROW];
    strides[MI_ROW] *= -1;
  }
  pixels.per_column = strides[is_transposed];
  pixels.per_row = strides[!is_transposed];
  MiVec parts[3] = {rays.first, rays.per_column, rays.per_row};
  if (setup->is_layered && setup->rows == 1)
    parts[is_transposed ? 1 : 2] = (MiVec){{0}}; // in two dimensions a pixel has no height
  for (int i = 0; i < 3; i++)
    for (int axis = 0; axis < 3; axis++)
      pixels.direction[i][axis] = parts[i].at[axis];
  return pixels;
}

// A bound on 1 / cos(elevation), by which TT's chords between a voxel's walls grow.
static double greatest_secant(const MiField *rays, const MiCtGeometry *windows) {
  double greatest = 1;
  for (int corner = 0; corner < 4; corner++) {
    MiVec ray = mi_field_at(rays, (corner & 1) * windows->columns, (corner >> 1) * windows->rows);
    greatest = MAX(greatest, mi_vec_length(ray) / MIN(hypot(ray.at[MI_X], ray.at[MI_Y]), 1));
  }
  return greatest;
}

MiCutViews mi_cut_views_upload(MiCompute *compute, MiCutPlan *plan, const MiGrid *grid,
                               const MiShadow *shadow, const MiCtModel *model) {
  const MiCtGeometry *windows = shadow->windows;
  MiUprightDetector detector = mi_upright_detector(windows);
  g_autofree MiUprightView *views = g_new0(MiUprightView, windows->views);
  g_autofree PixelView *pixel_views = g_new(PixelView, windows->views);
  g_autofree gboolean *is_flipped = g_new(gboolean, windows->views);
  gboolean is_layered = !plan->by_stacks, is_level = windows->beam == MI_BEAM_PARALLEL;
  for (int v = 0; v < windows->views; v++) {
    views[v] = mi_upright_view(windows, &detector, v, grid, &is_flipped[v]);
    is_layered = is_layered && mi_upright_is_layered(&views[v], &detector, grid);
    is_level = is_level && fabs(views[v].climb) < 1e-9;
  }
  plan->setup.is_layered = is_layered;
  gboolean is_sharp = is_layered || (model->no_elevation && model->kernel != MI_CT_FOOTPRINT);
  plan->setup.moments = is_level ? 0 : is_sharp ? 1 : 2;
  double secant = 1;
  for (int v = 0; v < windows->views; v++) {
    MiField rays = mi_pinhole(&windows->cameras[v], windows->beam).direction;
    pixel_views[v] =
        make_pixel_view(plan, rays, shadow->starts[v], detector.is_transposed, is_flipped[v]);
    secant = MAX(secant, greatest_secant(&rays, windows));
  }
  // A weight is at most a chord of the voxel. The factor of four covers the approximations.
  return (MiCutViews){
      mi_ct_reals_new(compute, views, windows->views * sizeof *views, model->double_precision),
      mi_buffer_new_from(compute, pixel_views, windows->views * sizeof *pixel_views),
      4 * secant * mi_length3(grid->voxel)};
}
