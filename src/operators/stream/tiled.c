// Divides a projector's items among the members of a streaming context, and joins their results.
#include "base/memory.h"
#include "compute/host.h"
#include "operators/stream/portion.h"
#include "operators/stream/shares.h"

#include <string.h>

// A new team is timed on this fraction of the items.
#define PROBE_FRACTION 16
// Shorter passes tell more of the threads' start than of the devices.
#define LEAST_TELLING_SECONDS 0.02
#define LEARNING_WEIGHT 0.3

typedef struct {
  MiOperator parent;
  MiTiling tiling;
  guint n_members;
  MiPortion *portions;
  double *shares; // by which the portions were made; all 0 before
} Tiled;

// One pass of all members, with what each of them did.
typedef struct {
  Tiled *self;
  const MiStreamPass *pass;
  MiBuffer **private_sums; // of all but the first
  gsize *items;
  double *seconds;
  _Atomic gboolean is_refused;
} Round;

static void divide(Tiled *self, const double *shares, MiSpan items) {
  for (guint i = 0; i < self->n_members; i++) {
    self->shares[i] = shares[i];
    mi_portion_clear(&self->portions[i]);
    mi_portion_init(&self->portions[i], mi_compute_member(self->parent.compute, i), &self->tiling,
                    mi_shares_span(shares, self->n_members, i, items));
  }
}

static void run_member(MiCompute *member, guint index, gpointer data) {
  Round *round = data;
  MiPortion *portion = &round->self->portions[index];
  MiStreamPass pass = *round->pass;
  if (round->private_sums[index])
    pass.sums = mi_vector_floats(round->private_sums[index]);
  gint64 started = g_get_monotonic_time();
  if (portion->items.count == 0 && pass.sums)
    memset(pass.sums, 0, round->self->parent.domain_length * sizeof(float));
  if (portion->items.count > 0 && !mi_portion_run(portion, &pass))
    round->is_refused = TRUE;
  round->items[index] = portion->items.count;
  round->seconds[index] = (double)(g_get_monotonic_time() - started + 1) / G_USEC_PER_SEC;
}

static double longest(const double *seconds, guint count) {
  double most = 0;
  for (guint i = 0; i < count; i++)
    most = MAX(most, seconds[i]);
  return most;
}

// The team's shares follow the measured speeds by `weight`. FALSE where it cannot run the pass.
static gboolean run_round(Tiled *self, const MiStreamPass *pass, MiBuffer *sums, double weight) {
  MiCompute *compute = self->parent.compute;
  guint count = self->n_members;
  for (guint i = 0; i < count; i++)
    if (!mi_portion_can_run(&self->portions[i], pass))
      return FALSE;
  g_autofree MiBuffer **private_sums = g_new0(MiBuffer *, count);
  g_autofree gsize *items = g_new0(gsize, count);
  g_autofree double *seconds = g_new0(double, count);
  for (guint i = 1; sums && i < count; i++)
    private_sums[i] = mi_vector_new(compute, self->parent.domain_length);

  Round round = {self, pass, private_sums, items, seconds};
  mi_compute_run_members(compute, run_member, &round);
  for (guint i = 1; sums && i < count; i++) {
    mi_vector_combine(sums, 1, sums, 1, private_sums[i]);
    mi_buffer_unref(private_sums[i]);
  }
  if (mi_compute_ok(compute) && !round.is_refused &&
      (weight == 1 || longest(seconds, count) > LEAST_TELLING_SECONDS))
    mi_shares_learn(mi_compute_member_shares(compute), count, items, seconds, weight);
  return !round.is_refused;
}

// On items from the middle, since the first often miss the image. The first round builds kernels.
static gboolean probe(Tiled *self, const MiStreamPass *pass, MiBuffer *sums) {
  double *shares = mi_compute_member_shares(self->parent.compute);
  gsize total = self->tiling.n_items;
  gsize count = MIN(MAX(total / PROBE_FRACTION, self->n_members), total);
  divide(self, shares, (MiSpan){(total - count) / 2, count});
  return run_round(self, pass, sums, 0) && run_round(self, pass, sums, 1);
}

static gboolean run_pass(MiOperator *op, MiStreamPass pass, MiBuffer *sums) {
  Tiled *self = (Tiled *)op;
  double *shares = mi_compute_member_shares(op->compute);
  gboolean is_new_team = shares[0] == 0, is_new = is_new_team || self->shares[0] == 0;
  pass.sums = mi_vector_floats(sums);
  for (guint i = 0; is_new_team && i < self->n_members; i++)
    shares[i] = 1.0 / self->n_members;
  if (is_new_team && self->n_members > 1 && !probe(self, &pass, sums))
    probe(self, &(MiStreamPass){pass.image, .projected = pass.projected}, NULL);
  is_new = is_new || mi_shares_outdated(self->shares, shares, self->n_members);
  if (is_new)
    divide(self, shares, (MiSpan){0, self->tiling.n_items});
  // A first pass also builds tiles and kernels, which says little about the later ones.
  return run_round(self, &pass, sums, is_new ? 0 : LEARNING_WEIGHT);
}

static void forward(MiOperator *op, MiBuffer *data, const MiBuffer *image) {
  run_pass(op, (MiStreamPass){mi_vector_floats(image), .projected = mi_vector_floats(data)}, NULL);
}

static void adjoint(MiOperator *op, MiBuffer *image, const MiBuffer *data) {
  run_pass(op, (MiStreamPass){.given = mi_vector_floats(data)}, image);
}

static void ratio_pass(MiOperator *op, MiBuffer *back, const MiBuffer *image,
                       const MiRatioTerms *terms) {
  MiStreamPass pass = {mi_vector_floats(image), mi_vector_floats(terms->counts),
                       mi_vector_floats(terms->factors), mi_vector_floats(terms->background),
                       mi_vector_floats(terms->expected)};
  if (!run_pass(op, pass, back))
    mi_operator_ratio_in_steps(op, back, image, terms);
}

static void clear(MiOperator *op) {
  Tiled *self = (Tiled *)op;
  for (guint i = 0; i < self->n_members; i++)
    mi_portion_clear(&self->portions[i]);
  g_free(self->portions);
  g_free(self->shares);
  self->tiling.free_data(self->tiling.data);
}

MiOperator *mi_tiled_operator_new(MiCompute *compute, const MiTiling *tiling) {
  static const MiOperatorClass klass = {forward, adjoint, ratio_pass, clear};
  Tiled *self = mi_operator_new(sizeof *self, &klass, compute, mi_grid_count(&tiling->grid),
                                mi_size_product(tiling->n_items, tiling->values_per_item));
  self->tiling = *tiling;
  self->n_members = mi_compute_n_members(compute);
  self->portions = g_new0(MiPortion, self->n_members);
  self->shares = g_new0(double, self->n_members);
  return &self->parent;
}
