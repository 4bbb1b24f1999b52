// Back-projecting a single 1 gives one row. Rows that share no voxel can be had all at once: a
// group of them is back-projected three times, with ones and with two codes. Where a voxel belongs
// to one row, the ratio to the first code names that row, and the second code confirms it. Where it
// does not, the group was too dense, and a sparser one is tried.
#include "study/matrix/probe.h"

#include "base/array.h"
#include "compute/host.h"
#include "study/golden.h"

#include <math.h>

// Members must be told apart in single precision.
#define MAX_GROUP 1024
// What rounding may do to an entry, as shares of it and of the group's greatest.
#define SINGLE_ROUNDING 2e-6
#define DOUBLE_ROUNDING 1e-13

enum {
  ONES,
  NAMING,
  CONFIRMING,
  N_CODES
};

typedef struct {
  MiOperator *op;
  MiBuffer *data, *images[N_CODES];
  float *coded;             // a value for each row; all 0 between two probes
  gsize members[MAX_GROUP]; // the rows of the group
  int n_members;
  // The back-projections, in the precision of the context.
  MiElement element;
  gpointer found[N_CODES];
} Probe;

static void start_probe(Probe *probe, MiOperator *op) {
  *probe = (Probe){.op = op,
                   .data = mi_vector_new(op->compute, op->range_length),
                   .coded = g_new0(float, op->range_length),
                   .element = mi_compute_is_plain(op->compute) ? MI_FLOAT64 : MI_FLOAT32};
  for (int code = 0; code < N_CODES; code++)
    probe->images[code] = mi_vector_new(op->compute, op->domain_length);
}

static void put_back(Probe *probe, int code) {
  if (probe->found[code] && probe->element == MI_FLOAT32)
    mi_buffer_unmap(probe->images[code], probe->found[code]);
  probe->found[code] = NULL;
}

static void clear_probe(Probe *probe) {
  for (int code = 0; code < N_CODES; code++) {
    put_back(probe, code);
    mi_buffer_unref(probe->images[code]);
  }
  mi_buffer_unref(probe->data);
  g_free(probe->coded);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Probe, clear_probe)

// From 1 to 2, so that all codes round alike.
static float code_of(const Probe *probe, int code, int member) {
  double turns = member * (member + 1.0) / 2 * MI_GOLDEN_SECTION;
  return (float)(code == ONES     ? 1
                 : code == NAMING ? 1 + (double)member / probe->n_members
                                  : 1 + turns - floor(turns));
}

static gboolean back_project(Probe *probe, int code) {
  for (int i = 0; i < probe->n_members; i++)
    probe->coded[probe->members[i]] = code_of(probe, code, i);
  mi_buffer_write(probe->data, 0, probe->coded, probe->op->range_length * sizeof(float));
  for (int i = 0; i < probe->n_members; i++)
    probe->coded[probe->members[i]] = 0;
  put_back(probe, code);
  MiBuffer *image = probe->images[code];
  mi_operator_adjoint(probe->op, image, probe->data);
  probe->found[code] =
      probe->element == MI_FLOAT32 ? mi_buffer_map(image) : mi_vector_doubles(image);
  return mi_compute_ok(image->compute);
}

static inline double found_at(const Probe *probe, int code, gsize voxel) {
  return probe->element == MI_FLOAT32 ? ((const float *)probe->found[code])[voxel]
                                      : ((const double *)probe->found[code])[voxel];
}

// The member whose codes fit the voxel best, and how far they are off.
static int name_member(const Probe *probe, gsize voxel, double *misfit) {
  double value = found_at(probe, ONES, voxel);
  double guess = (found_at(probe, NAMING, voxel) / value - 1) * probe->n_members;
  int member = (int)fmin(fmax(guess + 0.5, 0), probe->n_members - 1);
  *misfit = 0;
  for (int code = NAMING; code < N_CODES; code++)
    *misfit += fabs(found_at(probe, code, voxel) - value * code_of(probe, code, member));
  return member;
}

// Returns FALSE, and appends nothing, where two members share a voxel.
static gboolean read_group(Probe *probe, gsize first_row, GArray *entries) {
  gboolean is_alone = probe->n_members == 1;
  for (int code = ONES; code < (is_alone ? NAMING : N_CODES); code++)
    if (!back_project(probe, code))
      return FALSE;
  double rounding = probe->element == MI_FLOAT32 ? SINGLE_ROUNDING : DOUBLE_ROUNDING;
  double greatest = 0, worst = 0;
  guint before = entries->len;
  for (gsize voxel = 0; voxel < probe->op->domain_length; voxel++) {
    double value = found_at(probe, ONES, voxel), misfit = 0;
    if (value == 0)
      continue;
    int member = is_alone ? 0 : name_member(probe, voxel, &misfit);
    greatest = MAX(greatest, fabs(value));
    worst = MAX(worst, misfit);
    // Noise names no row.
    if (misfit * probe->n_members <= fabs(value)) {
      MiSparseEntry entry = {first_row + probe->members[member], voxel, value};
      g_array_append_val(entries, entry);
    } else {
      worst = MAX(worst, fabs(value));
    }
  }
  if (worst <= rounding * greatest)
    return TRUE;
  g_array_set_size(entries, before);
  return FALSE;
}

void mi_probe_entries(MiOperator *op, gsize first_row, GArray *entries, gsize *stride) {
  g_auto(Probe) probe;
  start_probe(&probe, op);
  gsize n_rows = op->range_length;
  g_autofree guint8 *is_done = g_malloc0(n_rows);
  for (gsize first = 0; first < n_rows && mi_compute_pause(op->compute);) {
    probe.n_members = 0;
    for (gsize row = first; row < n_rows && probe.n_members < MAX_GROUP; row += *stride)
      if (!is_done[row])
        probe.members[probe.n_members++] = row;
    gboolean is_read = read_group(&probe, first_row, entries);
    for (int i = 0; is_read && i < probe.n_members; i++)
      is_done[probe.members[i]] = TRUE;
    // An odd stride seldom fits the length of a detector's row.
    if (!is_read)
      *stride = (*stride + *stride / 4 + 1) | 1;
    while (first < n_rows && is_done[first])
      first++;
  }
}

gsize mi_probe_count(MiOperator *op, gsize row) {
  g_auto(Probe) probe;
  start_probe(&probe, op);
  probe.members[probe.n_members++] = row;
  g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(MiSparseEntry));
  read_group(&probe, 0, entries);
  return entries->len;
}
