#include "base/memory.h"
#include "compute/batches.h"
#include "operators/pet/launch.h"
#include "operators/pet/psf.h"

#include <math.h>

#define MAX_TERMS 2
// In voxels. A wider kernel would take minutes, and is surely in the wrong unit.
#define MAX_REACH 64

typedef struct {
  MiOperator parent;
  MiKernel *kernel;
  MiRange rows;
  gint32 size[4], reach[4];
  gboolean wrap;
  MiBuffer *taps[MAX_TERMS], *table_of_row; // as in kernels/pet/psf.cl
  MiPace pace;
} Variant;

// The nodes that the voxels use along one axis.
typedef struct {
  int *nodes, n_nodes;
  int *of_voxel; // an index into `nodes`
} Nearest;

static void blur(MiOperator *op, MiBuffer *out, const MiBuffer *in, gboolean adjoint) {
  Variant *self = (Variant *)op;
  g_autoptr(MiBuffer) copy = out == in ? mi_vector_dup(in) : NULL;
  mi_vector_fill(out, 0);
  gsize n_rows = (gsize)self->size[MI_Y] * self->size[MI_Z];
  for (MiBatches b = mi_batches(op->compute, n_rows, 1, &self->pace); mi_batches_next(&b);) {
    MiRange rows = self->rows;
    rows.items[1] = b.count;
    for (int term = 0; term < MAX_TERMS && self->taps[term]; term++)
      MI_LAUNCH(self->kernel, rows, MI_BUFFER(out), MI_BUFFER(copy ? copy : in),
                MI_STRUCT(self->size), MI_ULONG(b.first), MI_BUFFER(self->taps[term]),
                MI_BUFFER(self->table_of_row), MI_STRUCT(self->reach), MI_INT(adjoint),
                MI_INT(self->wrap));
  }
}

static void variant_forward(MiOperator *op, MiBuffer *blurred, const MiBuffer *image) {
  blur(op, blurred, image, FALSE);
}

static void variant_adjoint(MiOperator *op, MiBuffer *image, const MiBuffer *blurred) {
  blur(op, image, blurred, TRUE);
}

static void variant_clear(MiOperator *op) {
  Variant *self = (Variant *)op;
  for (int term = 0; term < MAX_TERMS; term++)
    mi_buffer_unref(self->taps[term]);
  mi_buffer_unref(self->table_of_row);
}

static Nearest find_nearest(const MiGrid *grid, const MiPsfField *field, int axis, double origin) {
  Nearest nearest = {g_new(int, grid->size[axis]), 0, g_new(int, grid->size[axis])};
  g_autofree int *seen = g_new0(int, field->size[axis]);
  for (int i = 0; i < grid->size[axis]; i++) {
    double steps = fabs(mi_grid_position(grid, axis, i) - origin) / field->step[axis];
    int node = (int)fmin(round(steps), field->size[axis] - 1);
    if (seen[node] == 0) {
      nearest.nodes[nearest.n_nodes++] = node;
      seen[node] = nearest.n_nodes;
    }
    nearest.of_voxel[i] = seen[node] - 1;
  }
  return nearest;
}

// Both Gaussians of a node reach as far as the wider. In float32, since files hit the steps
// exactly.
static int reach_of(const MiPsfNode *node, const MiGrid *grid, const MiPsfField *field, int axis) {
  float sigma = fmaxf(node->sigma[axis], node->second_sigma[axis]);
  float voxels = floorf(sigma * (float)field->cut[axis] / (float)grid->voxel[axis]) - 1;
  return (int)fminf(fmaxf(voxels, 1), MAX_REACH + 1);
}

// Writes one x's taps of one term, which lie a row apart.
static void sample_node(float *taps, const Variant *self, const MiPsfNode *node, int term,
                        const MiGrid *grid, const MiPsfField *field) {
  for (int axis = 0; axis < 3; axis++) {
    double sigma = (term == 0 ? node->sigma : node->second_sigma)[axis] / grid->voxel[axis];
    int reach = reach_of(node, grid, field, axis);
    double sum = 1;
    for (int j = 1; j <= reach; j++)
      sum += 2 * exp(-j / sigma * j / sigma / 2);
    double share = axis != MI_X ? 1 : term == 0 ? 1 - node->second_weight : node->second_weight;
    for (int j = 0; j <= self->reach[axis]; j++, taps += self->size[MI_X])
      *taps = j > reach ? 0 : share * (j == 0 ? 1 : exp(-j / sigma * j / sigma / 2)) / sum;
  }
}

// There is a table for each pair of nodes in y and z that is in use.
static MiBuffer *make_taps(const Variant *self, int term, const Nearest nearest[3],
                           const MiGrid *grid, const MiPsfField *field) {
  const int *reach = self->reach;
  gsize per_table = (gsize)(reach[MI_X] + reach[MI_Y] + reach[MI_Z] + 3) * grid->size[MI_X];
  gsize n_y = nearest[MI_Y].n_nodes, n_tables = n_y * nearest[MI_Z].n_nodes;
  MiBuffer *buffer = mi_vector_new(self->parent.compute, mi_size_product(n_tables, per_table));
  float *taps = mi_buffer_map(buffer);
  for (gsize table = 0; taps && table < n_tables; table++) {
    gsize row = (gsize)nearest[MI_Z].nodes[table / n_y] * field->size[MI_Y] +
                nearest[MI_Y].nodes[table % n_y];
    const MiPsfNode *nodes = field->nodes + row * field->size[MI_X];
    for (int x = 0; x < grid->size[MI_X]; x++)
      sample_node(taps + table * per_table + x, self,
                  nodes + nearest[MI_X].nodes[nearest[MI_X].of_voxel[x]], term, grid, field);
  }
  mi_buffer_unmap(buffer, taps);
  return buffer;
}

static MiBuffer *number_tables(MiCompute *compute, const MiGrid *grid, const Nearest nearest[3]) {
  gsize n_y = grid->size[MI_Y], n_rows = n_y * grid->size[MI_Z];
  g_autofree gint32 *tables = g_new(gint32, n_rows);
  for (gsize row = 0; row < n_rows; row++)
    tables[row] = nearest[MI_Z].of_voxel[row / n_y] * nearest[MI_Y].n_nodes +
                  nearest[MI_Y].of_voxel[row % n_y];
  return mi_buffer_new_from(compute, tables, n_rows * sizeof *tables);
}

// Sets the reach, and returns the number of terms.
static int survey_nodes(Variant *self, const MiGrid *grid, const MiPsfField *field) {
  int terms = 1;
  for (gsize i = 0; i < (gsize)field->size[MI_X] * field->size[MI_Y] * field->size[MI_Z]; i++) {
    terms = field->nodes[i].second_weight != 0 ? MAX_TERMS : terms;
    for (int axis = 0; axis < 3; axis++)
      self->reach[axis] = MAX(self->reach[axis], reach_of(&field->nodes[i], grid, field, axis));
  }
  if (MAX(MAX(self->reach[MI_X], self->reach[MI_Y]), self->reach[MI_Z]) > MAX_REACH)
    mi_compute_fail(self->parent.compute, MI_ERROR_MISMATCH,
                    _("The PSF reaches further than %d voxels. Check that its sigmas are in "
                      "millimetres, or use larger voxels."),
                    MAX_REACH);
  return terms;
}

MiOperator *mi_psf_variant_new(MiCompute *compute, const MiGrid *grid, const MiPsfField *field,
                               gboolean yrt_pet) {
  static const MiOperatorClass klass = {variant_forward, variant_adjoint, NULL, variant_clear};
  Variant *self =
      mi_operator_new(sizeof *self, &klass, compute, mi_grid_count(grid), mi_grid_count(grid));
  self->kernel = mi_kernel_get(compute, "pet/psf.cl", "add_variant", NULL);
  self->rows = mi_pet_rows(compute, 1, 1);
  self->wrap = yrt_pet != FALSE;
  Nearest nearest[3];
  for (int axis = 0; axis < 3; axis++) {
    self->size[axis] = grid->size[axis];
    nearest[axis] = find_nearest(grid, field, axis, yrt_pet ? grid->centre[axis] : 0);
  }
  int terms = survey_nodes(self, grid, field);
  for (int term = 0; term < terms; term++)
    self->taps[term] = make_taps(self, term, nearest, grid, field);
  self->table_of_row = number_tables(compute, grid, nearest);
  for (int axis = 0; axis < 3; axis++) {
    g_free(nearest[axis].nodes);
    g_free(nearest[axis].of_voxel);
  }
  return &self->parent;
}
