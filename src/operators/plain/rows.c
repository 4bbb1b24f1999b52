#include "operators/plain/rows.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "compute/host.h"

// The lanes' own images may take this part of the computer's memory.
#define MEMORY_FOR_SUMS 0.25
// A run of rows has room for about so many taps, and takes well under a millisecond.
#define TAPS_PER_RUN 65536
#define LEAST_EXPECTED 1e-35

// With `image` alone it projects. With `back` alone it back-projects `given`. With both it is the
// ratio pass, and `given` holds the counts.
typedef struct {
  const double *image, *given, *factors, *background;
  double *projected, *back;
} Vectors;

// Runs of rows are dealt in turn to lanes, each with its own sums. So the result does not depend on
// which thread takes a lane, or on how the rows were cut into batches.
typedef struct {
  const MiRowOperator *op;
  Vectors vectors;
  gsize lanes, run, most_taps;
  MiTap *taps;  // `most_taps` for each lane
  double *sums; // an image for each lane but the first, which has `back`
  MiBatches batch;
} Pass;

static double project(const MiRow *row, const double *image) {
  double sum = 0;
  for (gsize i = 0; i < row->count; i++)
    sum += row->taps[i].weight * image[row->taps[i].voxel];
  return sum;
}

// Stores what row `i` expects, and returns factor · count / expected.
static double exchange(const Vectors *vectors, gsize i, double projection) {
  double factor = vectors->factors ? vectors->factors[i] : 1;
  double mean = factor * projection + (vectors->background ? vectors->background[i] : 0);
  vectors->projected[i] = mean;
  return mean > LEAST_EXPECTED ? factor * (vectors->given ? vectors->given[i] : 1) / mean : 0;
}

static void apply_row(const Pass *pass, gsize index, MiTap *taps, double *sums) {
  const Vectors *vectors = &pass->vectors;
  if (!vectors->image && vectors->given[index] == 0)
    return;
  MiRow row = {taps};
  pass->op->klass->find_row(pass->op, index, &row);
  double share = 1.0 / (pass->op->rays * pass->op->rays);
  double value =
      share * (vectors->image ? exchange(vectors, index, share * project(&row, vectors->image))
                              : vectors->given[index]);
  for (gsize i = 0; vectors->back && value != 0 && i < row.count; i++)
    sums[taps[i].voxel] += taps[i].weight * value;
}

static void run_lane(gsize lane, gsize end_lane, guint thread, gpointer data) {
  const Pass *pass = data;
  gsize voxels = pass->op->parent.domain_length, end = pass->batch.first + pass->batch.count;
  double *sums = lane > 0 && pass->sums ? pass->sums + (lane - 1) * voxels : pass->vectors.back;
  for (gsize first = pass->batch.first + lane * pass->run; first < end;
       first += pass->lanes * pass->run)
    for (gsize index = first; index < MIN(first + pass->run, end); index++)
      apply_row(pass, index, pass->taps + lane * pass->most_taps, sums);
}

static void add_up_lanes(gsize first, gsize end, guint thread, gpointer data) {
  const Pass *pass = data;
  for (gsize lane = 1; lane < pass->lanes; lane++)
    for (gsize i = first; i < end; i++)
      pass->vectors.back[i] += pass->sums[(lane - 1) * pass->op->parent.domain_length + i];
}

static gsize count_summing_lanes(gsize voxels) {
  double images = MEMORY_FOR_SUMS * (double)mi_physical_memory() / sizeof(double) / (double)voxels;
  return MIN(mi_parallel_threads(), 1 + (gsize)images);
}

gsize mi_row_operator_bytes(gsize voxels) {
  return (count_summing_lanes(voxels) - 1) * voxels * sizeof(double);
}

gpointer mi_row_allocate(MiCompute *compute, gsize count, gsize element_size) {
  g_autoptr(GError) error = NULL;
  gpointer memory = mi_allocate(count, element_size, _("The projector"), &error);
  if (!memory)
    mi_compute_fail(compute, MI_ERROR_MEMORY, "%s", error->message);
  return memory;
}

static void run_pass(MiOperator *op, Vectors vectors, MiPace *pace) {
  const MiRowOperator *self = (MiRowOperator *)op;
  Pass pass = {self, vectors};
  pass.most_taps = mi_trace_most_taps(&self->grid) * self->rays * self->rays;
  pass.run = MAX(TAPS_PER_RUN / pass.most_taps, 1);
  pass.lanes = MIN(vectors.back ? count_summing_lanes(op->domain_length) : mi_parallel_threads(),
                   op->range_length / pass.run + 1);
  g_autofree MiTap *taps = pass.taps =
      mi_row_allocate(op->compute, pass.lanes * pass.most_taps, sizeof(MiTap));
  g_autofree double *sums = pass.sums =
      vectors.back
          ? mi_row_allocate(op->compute, (pass.lanes - 1) * op->domain_length, sizeof(double))
          : NULL;
  for (pass.batch = mi_batches(op->compute, op->range_length, pass.lanes * pass.run, pace);
       taps && mi_batches_next(&pass.batch);)
    mi_parallel_for(pass.lanes, 1, run_lane, &pass);
  if (sums && mi_compute_ok(op->compute))
    mi_parallel_for(op->domain_length, TAPS_PER_RUN, add_up_lanes, &pass);
}

static void forward(MiOperator *op, MiBuffer *data, const MiBuffer *image) {
  run_pass(op, (Vectors){.image = mi_vector_doubles(image), .projected = mi_vector_doubles(data)},
           &((MiRowOperator *)op)->pace[0]);
}

static void adjoint(MiOperator *op, MiBuffer *image, const MiBuffer *data) {
  mi_vector_fill(image, 0);
  run_pass(op, (Vectors){.given = mi_vector_doubles(data), .back = mi_vector_doubles(image)},
           &((MiRowOperator *)op)->pace[1]);
}

static void ratio_pass(MiOperator *op, MiBuffer *back, const MiBuffer *image,
                       const MiRatioTerms *terms) {
  mi_vector_fill(back, 0);
  run_pass(op,
           (Vectors){.image = mi_vector_doubles(image),
                     .given = mi_vector_doubles(terms->counts),
                     .factors = mi_vector_doubles(terms->factors),
                     .background = mi_vector_doubles(terms->background),
                     .projected = mi_vector_doubles(terms->expected),
                     .back = mi_vector_doubles(back)},
           &((MiRowOperator *)op)->pace[2]);
}

static void clear(MiOperator *op) {
  MiRowOperator *self = (MiRowOperator *)op;
  self->klass->clear(self);
}

gpointer mi_row_operator_new(gsize size, const MiRowClass *klass, MiCompute *compute,
                             const MiGrid *grid, gsize n_rows, int rays, gboolean is_siddon) {
  static const MiOperatorClass operator_class = {
      .forward = forward, .adjoint = adjoint, .ratio_pass = ratio_pass, .clear = clear};
  MiRowOperator *self =
      mi_operator_new(size, &operator_class, compute, mi_grid_count(grid), n_rows);
  self->klass = klass;
  self->grid = *grid;
  self->rays = MAX(rays, 1);
  self->is_siddon = is_siddon;
  return self;
}

void mi_row_operator_refuse(MiCompute *compute, const char *model) {
  mi_compute_fail(compute, MI_ERROR_SETTING,
                  _("The projector “%s” runs only on an OpenCL device, not in plain C. Choose "
                    "Siddon or Joseph (--projector)."),
                  model);
}
