#include "solvers/penalty.h"

#include "compute/batches.h"

#include <math.h>

// The zeros around each padded image, and the floats after it that a vector load may touch.
#define HALO 3
#define SLACK 16
#define GPU_GROUP 64

// As in kernels/solvers/stencil.h, which describes the members.
typedef struct {
  gint64 stride[3], origin, field_length, first;
  gint32 size[3], pass, relative;
  float scale[3], nearness[27];
  float edge, shape, slope_gain, curvature_gain, unused;
} Stencil;

// One grid, with its padded images.
typedef struct {
  Stencil stencil;
  MiBuffer *u, *weights, *anatomy, *fields;
  MiPace pace;
} Box;

struct MiPenalty {
  const MiPrior *prior;
  MiCompute *compute;
  Box boxes[2];
  guint n_boxes;
  double typical, energy_gain;
  MiBuffer *slope, *curvature, *energy;
};

static void measure_neighbours(Stencil *stencil, const MiGrid *grid) {
  double finest = INFINITY, total = 0, nearness[27] = {0};
  for (int axis = 0; axis < 3; axis++)
    if (grid->size[axis] > 1)
      finest = fmin(finest, grid->voxel[axis]);
  for (int axis = 0; axis < 3; axis++)
    stencil->scale[axis] = grid->size[axis] > 1 ? finest / grid->voxel[axis] : 0;

  for (int k = 0; k < 27; k++) {
    int step[3] = {k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1};
    double squared = 0;
    for (int axis = 0; axis < 3; axis++)
      if (step[axis] != 0)
        squared += grid->size[axis] > 1 ? grid->voxel[axis] * grid->voxel[axis] : INFINITY;
    nearness[k] = squared > 0 ? 1 / sqrt(squared) : 0;
    total += nearness[k];
  }
  for (int k = 0; k < 27; k++)
    stencil->nearness[k] = total > 0 ? nearness[k] / total : 0;
}

static void lay_out(Stencil *stencil, const MiGrid *grid) {
  gint64 length = 1;
  for (int axis = 0; axis < 3; axis++) {
    stencil->size[axis] = grid->size[axis];
    if (grid->size[axis] == 1)
      continue;
    stencil->stride[axis] = length;
    stencil->origin += HALO * length;
    length *= grid->size[axis] + 2 * HALO;
  }
  stencil->field_length = length + SLACK;
}

static gsize count_rows(const Box *box) {
  return (gsize)box->stencil.size[MI_Y] * box->stencil.size[MI_Z];
}

static MiRange row_range(MiCompute *compute, const Box *box, gsize n_rows) {
  if (mi_compute_shape(compute) == MI_SHAPE_CPU)
    return MI_RANGE(n_rows, 1);
  return (MiRange){{n_rows, box->stencil.size[MI_X]}, {1, GPU_GROUP}};
}

static void pad(const Box *box, MiBuffer *padded, double gain, const MiBuffer *image) {
  MiCompute *compute = image->compute;
  MI_LAUNCH(mi_kernel_get(compute, "solvers/penalty.cl", "pad", NULL),
            row_range(compute, box, count_rows(box)), MI_STRUCT(box->stencil), MI_ULONG(0),
            MI_BUFFER(padded), MI_FLOAT(gain), MI_BUFFER(image));
}

static MiBuffer *new_fields(MiCompute *compute, const Box *box, guint count) {
  return mi_vector_new_filled(compute, count * box->stencil.field_length, 0);
}

// The anatomy in units of its standard deviation, so that Hounsfield units and 1/cm act alike.
static void pad_anatomy(const Box *box, const MiBuffer *anatomy) {
  gsize count = mi_vector_length(anatomy);
  g_autoptr(MiBuffer) centred = mi_vector_new_filled(anatomy->compute, count, 1);
  mi_vector_combine(centred, 1, anatomy, -mi_vector_sum(anatomy) / count, centred);
  double deviation = sqrt(mi_vector_dot(centred, centred) / count);
  pad(box, box->anatomy, deviation > 0 ? 1 / deviation : 0, centred);
}

MiPenalty *mi_penalty_new(const MiProblem *problem, const MiPrior *prior, MiPriorTuning tuning,
                          const MiBuffer *weights, double typical) {
  MiCompute *compute = problem->compute;
  gboolean poisson = problem->noise == MI_NOISE_POISSON;
  gsize n_unknowns = mi_problem_unknowns(problem);
  typical = typical > 0 ? typical : 1;
  MiPenalty *self = g_new(MiPenalty, 1);
  *self = (MiPenalty){
      .prior = prior,
      .compute = compute,
      .n_boxes = problem->n_grids,
      .typical = typical,
      .energy_gain = tuning.strength * pow(typical, poisson ? 1 : 2),
      .slope = mi_vector_new(compute, n_unknowns),
      .curvature = mi_vector_new(compute, n_unknowns),
      .energy = prior->has_energy ? mi_vector_new(compute, n_unknowns) : NULL,
  };
  for (guint g = 0; g < self->n_boxes; g++) {
    Box *box = &self->boxes[g];
    box->stencil = (Stencil){
        .first = g == 0 ? 0 : mi_grid_count(&problem->grids[0]),
        .relative = poisson,
        .edge = tuning.edge,
        .shape = tuning.shape,
        .slope_gain = self->energy_gain / typical,
        .curvature_gain = self->energy_gain / typical / typical,
    };
    lay_out(&box->stencil, &problem->grids[g]);
    measure_neighbours(&box->stencil, &problem->grids[g]);
    box->u = new_fields(compute, box, 1);
    box->weights = new_fields(compute, box, 1);
    box->fields = new_fields(compute, box, prior->n_fields);
    box->anatomy = prior->anatomical ? new_fields(compute, box, 1) : NULL;
    pad(box, box->weights, 1, weights);
  }
  if (prior->anatomical)
    pad_anatomy(&self->boxes[0], problem->anatomy);
  return self;
}

void mi_penalty_free(MiPenalty *penalty) {
  if (!penalty)
    return;
  for (guint g = 0; g < penalty->n_boxes; g++) {
    mi_buffer_unref(penalty->boxes[g].u);
    mi_buffer_unref(penalty->boxes[g].weights);
    mi_buffer_unref(penalty->boxes[g].anatomy);
    mi_buffer_unref(penalty->boxes[g].fields);
  }
  mi_buffer_unref(penalty->slope);
  mi_buffer_unref(penalty->curvature);
  mi_buffer_unref(penalty->energy);
  g_free(penalty);
}

static void run_rows(const MiPenalty *self, const Box *box, gsize first_row, gsize n_rows) {
  g_autofree char *file = g_strconcat("solvers/priors/", self->prior->kernel, NULL);
  MI_LAUNCH(mi_kernel_get(self->compute, file, "prior", NULL),
            row_range(self->compute, box, n_rows), MI_STRUCT(box->stencil), MI_ULONG(first_row),
            MI_BUFFER(box->u), MI_BUFFER(box->weights), MI_BUFFER(box->anatomy),
            MI_BUFFER(box->fields), MI_BUFFER(self->slope), MI_BUFFER(self->curvature),
            MI_BUFFER(self->energy));
}

static void run_pass(const MiPenalty *self, Box *box) {
  if (self->prior->keeps_state) {
    run_rows(self, box, 0, count_rows(box));
    return;
  }
  for (MiBatches b = mi_batches(self->compute, count_rows(box), 256, &box->pace);
       mi_batches_next(&b);)
    run_rows(self, box, b.first, b.count);
}

double mi_penalty_evaluate(MiPenalty *penalty, const MiBuffer *x) {
  if (!penalty)
    return 0;
  for (guint g = 0; g < penalty->n_boxes; g++) {
    Box *box = &penalty->boxes[g];
    pad(box, box->u, 1 / penalty->typical, x);
    for (guint pass = 0; pass <= penalty->prior->later_passes; pass++) {
      box->stencil.pass = pass;
      run_pass(penalty, box);
    }
  }
  return penalty->energy ? penalty->energy_gain * mi_vector_sum(penalty->energy) : 0;
}

void mi_penalty_list_state(const MiPenalty *penalty, GPtrArray *vectors) {
  for (guint g = 0; penalty && penalty->prior->keeps_state && g < penalty->n_boxes; g++)
    g_ptr_array_add(vectors, penalty->boxes[g].fields);
}

const MiBuffer *mi_penalty_slope(const MiPenalty *penalty) {
  return penalty ? penalty->slope : NULL;
}

const MiBuffer *mi_penalty_curvature(const MiPenalty *penalty) {
  return penalty ? penalty->curvature : NULL;
}

double mi_typical_value(const MiBuffer *x, const MiBuffer *weights) {
  MiKernel *moment = mi_kernel_get(x->compute, "solvers/penalty.cl", "moment", NULL);
  double sums[2];
  for (int order = 1; order <= 2; order++)
    sums[order - 1] =
        MI_SUM(moment, mi_vector_length(x), MI_BUFFER(x), MI_BUFFER(weights), MI_INT(order));
  return sums[0] > 0 ? sums[1] / sums[0] : 0;
}

guint mi_penalty_images(const MiPrior *prior) {
  return 4 + prior->n_fields + prior->has_energy + prior->anatomical;
}
