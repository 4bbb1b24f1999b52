#include "operators/pet/order.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "operators/pet/frame.h"

#include <math.h>
#include <string.h>

// Lines are sorted into cells by where their weights lie in z, by their direction, and by where the
// weights lie across that direction and along it. The first keeps a band of the image in the last
// cache, and the others keep a strip of that band in the nearer ones.
enum {
  HEIGHTS = 8,
  DIRECTIONS = 32,
  ACROSS = 64,
  ALONG = 16,
  CELLS = HEIGHTS * DIRECTIONS * ACROSS * ALONG
};

#define LINES_BETWEEN_PAUSES (1 << 20)
#define LINES_PER_RUN (1 << 14)

typedef struct {
  const MiLines *lines;
  float centre[3], diameter, height;
  gsize first; // of the stage's present stretch
  gint stray;  // whether a detector id is out of range
  guint32 *cells;
  guint32 *next_in_cell;
  guint32 *places;
  guint8 *ordered;
  float *centres, *sigmas;
} Sorting;

static gsize bytes_per_line(const MiLines *lines) {
  return lines->ends ? 6 * sizeof(float) : 2 * sizeof(guint32);
}

static float tof_centre(const MiTof *tof, gsize line) {
  double centre = tof->kind != MI_TOF_NONE && tof->offsets ? tof->offsets[line] : 0;
  if (tof->kind == MI_TOF_BIN)
    centre += (tof->bins[line] - (tof->n_bins - 1) / 2.0) * tof->bin_width;
  return centre;
}

// Which of `count` equal parts of -0.5 to 0.5 holds `place`. NaN goes to the first.
static int part_of(float place, int count) {
  float part = (place + 0.5f) * count;
  return part > 0 ? (int)MIN(part, count - 1) : 0;
}

static guint32 find_cell(const Sorting *sorting, const float *start, const float *end, gsize line) {
  const MiTof *tof = &sorting->lines->tof;
  float span[3], point[3];
  for (int axis = 0; axis < 3; axis++)
    span[axis] = end[axis] - start[axis];
  float level = span[MI_X] * span[MI_X] + span[MI_Y] * span[MI_Y];
  float shift = tof_centre(tof, line) / sqrtf(level + span[MI_Z] * span[MI_Z]);
  for (int axis = 0; axis < 3; axis++)
    point[axis] = start[axis] + (0.5f + shift) * span[axis] - sorting->centre[axis];

  float to_unit = copysignf(1, span[MI_Y]) / sqrtf(level);
  float x = span[MI_X] * to_unit, y = span[MI_Y] * to_unit;
  gboolean localised = tof->kind == MI_TOF_CONTINUOUS || tof->kind == MI_TOF_BIN;
  float along = localised ? (point[MI_X] * x + point[MI_Y] * y) / sorting->diameter : 0;
  float across = (point[MI_Y] * x - point[MI_X] * y) / sorting->diameter;
  int cell = part_of(point[MI_Z] / sorting->height, HEIGHTS);
  cell = cell * DIRECTIONS + part_of(x / (fabsf(x) + y) / 2, DIRECTIONS);
  cell = cell * ACROSS + part_of(across, ACROSS);
  return cell * ALONG + part_of(along, ALONG);
}

static void find_cells(gsize first, gsize end, guint thread, gpointer data) {
  Sorting *sorting = data;
  const MiLines *lines = sorting->lines;
  for (gsize i = sorting->first + first; i < sorting->first + end; i++) {
    if (lines->ends) {
      sorting->cells[i] = find_cell(sorting, lines->ends + 6 * i, lines->ends + 6 * i + 3, i);
      continue;
    }
    gsize a = lines->pairs[2 * i], b = lines->pairs[2 * i + 1];
    if (MAX(a, b) < lines->n_detectors)
      sorting->cells[i] = find_cell(sorting, lines->detectors + 3 * a, lines->detectors + 3 * b, i);
    else
      g_atomic_int_set(&sorting->stray, TRUE);
  }
}

static void count_cells(gsize first, gsize end, guint thread, gpointer data) {
  Sorting *sorting = data;
  for (gsize i = sorting->first + first; i < sorting->first + end; i++)
    sorting->next_in_cell[sorting->cells[i] + 1]++;
}

static void place_lines(gsize first, gsize end, guint thread, gpointer data) {
  Sorting *sorting = data;
  for (gsize i = sorting->first + first; i < sorting->first + end; i++)
    sorting->places[sorting->next_in_cell[sorting->cells[i]]++] = i;
}

static void copy_lines(gsize first, gsize end, guint thread, gpointer data) {
  Sorting *sorting = data;
  const MiLines *lines = sorting->lines;
  for (gsize i = sorting->first + first; i < sorting->first + end; i++) {
    gsize place = sorting->places[i];
    if (lines->ends)
      memcpy((float *)sorting->ordered + 6 * i, lines->ends + 6 * place, 6 * sizeof(float));
    else
      memcpy((guint32 *)sorting->ordered + 2 * i, lines->pairs + 2 * place, 2 * sizeof(guint32));
    if (sorting->centres)
      sorting->centres[i] = tof_centre(&lines->tof, place);
    if (sorting->sigmas)
      sorting->sigmas[i] = lines->tof.sigmas[place];
  }
}

// Runs `stage` over all lines, unless the context fails or is stopped. A `grain` of
// LINES_BETWEEN_PAUSES keeps it on one thread.
static void run_stage(MiCompute *compute, Sorting *sorting, MiParallelFunc stage, gsize grain) {
  gsize count = sorting->lines->count;
  for (sorting->first = 0; sorting->first < count && mi_compute_pause(compute);
       sorting->first += LINES_BETWEEN_PAUSES)
    mi_parallel_for(MIN(count - sorting->first, LINES_BETWEEN_PAUSES), grain, stage, sorting);
}

// A counting sort, which is stable.
static void sort(MiCompute *compute, Sorting *sorting) {
  g_autoptr(GError) error = NULL;
  g_autofree guint32 *cells =
      mi_allocate(MAX(sorting->lines->count, 1), sizeof *cells, _("Sorting the lines"), &error);
  if (!cells)
    mi_compute_fail(compute, MI_ERROR_MEMORY, "%s", error->message);
  g_autofree guint32 *next_in_cell = g_new0(guint32, CELLS + 1);
  sorting->cells = cells;
  sorting->next_in_cell = next_in_cell;

  run_stage(compute, sorting, find_cells, LINES_PER_RUN);
  if (sorting->stray)
    mi_pet_fail_on_detector(compute);
  run_stage(compute, sorting, count_cells, LINES_BETWEEN_PAUSES);
  for (int cell = 0; cell < CELLS; cell++)
    next_in_cell[cell + 1] += next_in_cell[cell];
  run_stage(compute, sorting, place_lines, LINES_BETWEEN_PAUSES);
  run_stage(compute, sorting, copy_lines, LINES_PER_RUN);
}

MiOrderedLines mi_pet_order_lines(MiCompute *compute, const MiGrid *grid, const MiLines *lines) {
  if (lines->count > G_MAXUINT32)
    mi_compute_fail(compute, MI_ERROR_MEMORY,
                    _("There are too many lines for one subset. Use more subsets."));
  const MiTof *tof = &lines->tof;
  gboolean timed = tof->kind != MI_TOF_NONE;
  MiOrderedLines out = {
      .lines = mi_buffer_new(compute, mi_size_product(lines->count, bytes_per_line(lines))),
      .places = mi_buffer_new(compute, mi_size_product(lines->count, sizeof(guint32)))};
  if (tof->kind == MI_TOF_BIN || (timed && tof->offsets))
    out.centres = mi_vector_new(compute, lines->count);
  if (timed && tof->sigmas)
    out.sigmas = mi_vector_new(compute, lines->count);

  Sorting sorting = {
      .lines = lines,
      .centre = {grid->centre[MI_X], grid->centre[MI_Y], grid->centre[MI_Z]},
      .diameter = fmax(mi_grid_extent(grid, MI_X), mi_grid_extent(grid, MI_Y)),
      .height = mi_grid_extent(grid, MI_Z),
      .ordered = mi_buffer_map(out.lines),
      .places = mi_buffer_map(out.places),
      .centres = out.centres ? mi_buffer_map(out.centres) : NULL,
      .sigmas = out.sigmas ? mi_buffer_map(out.sigmas) : NULL,
  };
  if (mi_compute_ok(compute))
    sort(compute, &sorting);
  mi_buffer_unmap(out.lines, sorting.ordered);
  mi_buffer_unmap(out.places, sorting.places);
  if (out.centres)
    mi_buffer_unmap(out.centres, sorting.centres);
  if (out.sigmas)
    mi_buffer_unmap(out.sigmas, sorting.sigmas);
  return out;
}
