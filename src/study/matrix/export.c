#include "study/matrix/export.h"

#include "base/memory.h"
#include "base/random.h"
#include "compute/host.h"
#include "study/context.h"
#include "study/matrix/probe.h"

#include <math.h>

#define SAMPLED_BLOCKS 8
#define SAMPLES_PER_BLOCK 16
// An entry as it is found and as it is sorted; a row's place, its values and their copies.
#define BYTES_PER_ENTRY (sizeof(MiSparseEntry) + sizeof(guint32) + sizeof(double))
#define BYTES_PER_ROW 48
#define MEMORY_FOR_MATRIX 0.5
// Subsets differ in their numbers of entries.
#define SUBSET_MARGIN 1.2

// A row as it was found.
typedef struct {
  guint64 place;
  guint32 number; // by which its entries know it
  float measured, background;
} Row;

typedef struct {
  const MiSystem *system;
  gsize n_rows, n_columns; // of the matrix
  int n_shares;            // the number of subsets that it is one of, or 1
  GArray *entries;
  Row *rows;
  gboolean has_data, has_background;
} Found;

static void clear_found(Found *found) {
  g_clear_pointer(&found->entries, g_array_unref);
  g_free(found->rows);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Found, clear_found)

static void close_block(MiSubset *block) {
  mi_operator_unref(block->op);
  mi_buffer_unref(block->data);
  mi_buffer_unref(block->background);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiSubset, close_block)

int mi_matrix_count_subsets(const MiScan *scan) {
  return MAX(mi_settings_integer(scan->settings, &mi_setting_subsets), 1);
}

// From rows that are spread over the blocks, and within each.
static double estimate_entries(const MiSystem *system) {
  MiRandom random = mi_random_new(1, 0);
  gsize blocks = MIN(system->n_blocks, SAMPLED_BLOCKS), total = 0;
  for (gsize i = 0; i < blocks; i++) {
    g_auto(MiSubset) block = {0};
    g_free(system->open_block(system, (2 * i + 1) * system->n_blocks / (2 * blocks), &block));
    for (int sample = 0; sample < SAMPLES_PER_BLOCK; sample++) {
      double share = (sample + mi_random_uniform(&random)) / SAMPLES_PER_BLOCK;
      total += mi_probe_count(block.op, (gsize)(share * (double)block.op->range_length));
    }
  }
  return (double)total / (double)(MAX(blocks, 1) * SAMPLES_PER_BLOCK) * (double)system->n_rows;
}

static gboolean check_size(const Found *found, double entries, GError **error) {
  double room = MEMORY_FOR_MATRIX * (double)mi_physical_memory();
  double most_rows = fmin(MI_MATRIX_MAX_ROWS, room / 2 / BYTES_PER_ROW);
  double most_entries =
      fmin(MI_MATRIX_MAX_ENTRIES, (room - BYTES_PER_ROW * (double)found->n_rows) / BYTES_PER_ENTRY);
  if (found->n_columns > MI_MATRIX_MAX_ROWS)
    return mi_fail(error, MI_ERROR_MEMORY,
                   _("A matrix can have %d million columns, and the image has more voxels. Use a "
                     "coarser grid (--size, --voxel)."),
                   MI_MATRIX_MAX_ROWS / 1000000);
  if ((double)found->n_rows > most_rows)
    return mi_fail(error, MI_ERROR_MEMORY,
                   _("The matrix would have %.0f million rows, and the limit is %.0f million. "
                     "Export one subset (--subset) of many (--subsets), or use fewer data."),
                   (double)found->n_rows / 1e6, most_rows / 1e6);
  return entries <= most_entries ||
         mi_fail(error, MI_ERROR_MEMORY,
                 _("The matrix would have about %.0f million entries, and the limit is %.0f "
                   "million. Export one subset (--subset) of at least %.0f (--subsets), or use a "
                   "coarser grid (--size, --voxel)."),
                 entries / 1e6, most_entries / 1e6,
                 ceil(SUBSET_MARGIN * found->n_shares * entries / most_entries));
}

// For g_free(); zeros where `vector` is NULL.
static float *read_or_zeros(const MiBuffer *vector, gsize length) {
  float *values = g_new0(float, length);
  if (vector)
    mi_vector_read(vector, values);
  return values;
}

static void note_rows(Found *found, gsize first, const MiSubset *block, const guint64 *places) {
  gsize count = block->op->range_length;
  g_autofree float *measured = read_or_zeros(block->data, count);
  g_autofree float *background = read_or_zeros(block->background, count);
  for (gsize i = 0; i < count; i++)
    found->rows[first + i] = (Row){places[i], first + i, measured[i], background[i]};
  found->has_data |= block->data != NULL;
  found->has_background |= block->background != NULL;
}

static gboolean find_entries(Found *found, MiCompute *compute, const MiTask *task, GError **error) {
  const MiSystem *system = found->system;
  if (!check_size(found, 0, error) || !check_size(found, estimate_entries(system), error) ||
      !(found->rows = mi_allocate(system->n_rows, sizeof(Row), _("The matrix"), error)))
    return FALSE;
  found->entries = g_array_new(FALSE, FALSE, sizeof(MiSparseEntry));
  for (gsize i = 0, first = 0, stride = 1; i < system->n_blocks && mi_compute_ok(compute); i++) {
    if (!mi_task_step(task, _("Computing the system matrix"), (double)i / (double)system->n_blocks,
                      error))
      return FALSE;
    g_auto(MiSubset) block = {0};
    g_autofree guint64 *places = system->open_block(system, i, &block);
    mi_probe_entries(block.op, first, found->entries, &stride);
    note_rows(found, first, &block, places);
    first += block.op->range_length;
    if (!check_size(found, found->entries->len, error))
      return FALSE;
  }
  return mi_compute_ok(compute);
}

static int by_place(const void *a, const void *b) {
  guint64 first = ((const Row *)a)->place, second = ((const Row *)b)->place;
  return (first > second) - (first < second);
}

static MiArrayShape shape_of(const MiGrid *grid) {
  return (MiArrayShape){3, {grid->size[MI_Z], grid->size[MI_Y], grid->size[MI_X]}};
}

// Rows are put in the order of the data. A whole matrix has one for every place.
static gboolean write_matrix(Found *found, gboolean is_double, const char *path, GError **error) {
  const MiSystem *system = found->system;
  gboolean fills_gaps = found->n_rows > system->n_rows;
  g_autofree guint64 *places = g_new0(guint64, found->n_rows);
  g_autofree float *measured = g_new0(float, found->n_rows);
  g_autofree float *background = g_new0(float, found->n_rows);
  g_autofree guint32 *row_of = g_new0(guint32, system->n_rows);
  qsort(found->rows, system->n_rows, sizeof(Row), by_place);
  for (gsize i = 0; i < found->n_rows; i++)
    places[i] = fills_gaps ? i : found->rows[i].place;
  for (gsize i = 0; i < system->n_rows; i++) {
    const Row *row = &found->rows[i];
    gsize index = row_of[row->number] = fills_gaps ? row->place : i;
    measured[index] = row->measured;
    background[index] = row->background;
  }
  MiSparseEntry *entries = (MiSparseEntry *)found->entries->data;
  for (gsize i = 0; i < found->entries->len; i++)
    entries[i].row = row_of[entries[i].row];
  g_autoptr(MiSparse) matrix =
      mi_sparse_new(found->n_rows, found->n_columns, entries, found->entries->len, error);
  g_clear_pointer(&found->entries, g_array_unref);
  MiMatrixFile file = {
      .matrix = matrix,
      .is_double = is_double,
      .data_shape = system->data_shape,
      .image_shape = shape_of(&system->grids[0]),
      .box_shape = system->n_grids > 1 ? shape_of(&system->grids[1]) : (MiArrayShape){0},
      .rows = places,
      .measured = found->has_data ? measured : NULL,
      .background = found->has_background ? background : NULL,
  };
  return matrix && mi_matrix_write(path, &file, error);
}

static void add_facts(MiFacts *facts, const Found *found) {
  mi_facts_add_number(facts, "matrix_rows", _("Rows"), (double)found->n_rows, NULL);
  mi_facts_add_number(facts, "matrix_columns", _("Columns"), (double)found->n_columns, NULL);
  mi_facts_add_number(facts, "matrix_entries", _("Entries"), found->entries->len, NULL);
  mi_facts_add_grid(facts, &found->system->grids[0]);
}

static gboolean export_system(const MiScan *scan, int subset, const char *path, MiFacts *facts,
                              MiCompute *compute, const MiTask *task, GError **error) {
  g_autoptr(MiSystem) system = scan->modality->system(scan, subset, compute, task, error);
  if (!system)
    return FALSE;
  g_auto(Found) found = {system, subset == MI_ALL_SUBSETS ? 1 : system->n_rows};
  found.n_shares = subset == MI_ALL_SUBSETS ? 1 : mi_matrix_count_subsets(scan);
  for (guint axis = 0; subset == MI_ALL_SUBSETS && axis < system->data_shape.rank; axis++)
    found.n_rows *= system->data_shape.sizes[axis];
  for (guint i = 0; i < system->n_grids; i++)
    found.n_columns += mi_grid_count(&system->grids[i]);
  if (!find_entries(&found, compute, task, error))
    return FALSE;
  if (found.entries->len == 0)
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("The matrix is empty: no line crosses the grid. Check the grid's size and "
                     "centre."));
  if (facts)
    add_facts(facts, &found);
  return mi_task_step(task, _("Writing the system matrix"), 1, error) &&
         write_matrix(&found, mi_compute_is_plain(compute), path, error);
}

gboolean mi_matrix_export(const MiScan *scan, int subset, const char *path, MiFacts *facts,
                          MiCompute *compute, const MiTask *task, GError **error) {
  int n_subsets = mi_matrix_count_subsets(scan);
  if (subset >= n_subsets)
    return mi_fail(error, MI_ERROR_SETTING,
                   _("There is no subset %d: they count from 0 to %d (--subset, --subsets)."),
                   subset, n_subsets - 1);
  g_autoptr(MiCompute) context =
      mi_matrix_check_name(path, error) ? mi_scan_context(scan, compute, task, error) : NULL;
  if (!context)
    return FALSE;
  GError *failure = NULL;
  export_system(scan, subset, path, facts, context, task, &failure);
  return mi_compute_conclude(context, failure, error);
}
