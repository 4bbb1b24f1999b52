#include "operators/pet/order.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "operators/pet/bounds.h"

#include <math.h>
#include <string.h>

// Lines are sorted into cells by their main axis, and then by these. A row of cells is a bundle
// through the image, which stays in the cache. Within it neighbours have their
// weights in the same planes or, without TOF, climb alike.
enum {
  HEIGHT,
  SLOPE,
  ACROSS,
  ALONG,
  N_KEYS
};

// The steps of each key for the usual number of lines. With fewer, the rows are made wider.
static const int usual_steps[N_KEYS] = {8, 8, 8, 48};
#define USUAL_LINES 2e6
#define FINEST 2.5

#define MISSED G_MAXUINT32
#define LINES_BETWEEN_PAUSES (1 << 20)
#define LINES_PER_RUN (1 << 14)

typedef struct {
  const MiLines *lines;
  const MiPetSetup *setup;
  MiPetBounds bounds;
  float per_side[3], axis_scale[3]; // Siddon's main axis is chosen in voxels
  float tof_margin;                 // millimetres beyond the cut that can have weight
  int steps[N_KEYS];
  gsize first; // of the stage's present stretch
  gint stray;  // whether a detector id is out of range
  guint32 *cells;
  guint32 *next_in_cell;
  guint32 *places;
  guint8 *ordered;
  float *centres, *sigmas;
} Sorting;

static gsize bytes_of_ends(const MiLines *lines) {
  return lines->ends ? 6 * sizeof(float) : 2 * sizeof(guint32);
}

static gboolean has_centres(const MiTof *tof) {
  return tof->kind == MI_TOF_BIN || (tof->kind != MI_TOF_NONE && tof->offsets);
}

static gboolean has_sigmas(const MiTof *tof) {
  return tof->kind != MI_TOF_NONE && tof->sigmas;
}

static float tof_centre(const MiTof *tof, gsize line) {
  double centre = tof->offsets ? tof->offsets[line] : 0;
  if (tof->kind == MI_TOF_BIN)
    centre += (tof->bins[line] - (tof->n_bins - 1) / 2.0) * tof->bin_width;
  return centre;
}

static gboolean is_localised(const MiTof *tof) {
  return tof->kind == MI_TOF_CONTINUOUS || tof->kind == MI_TOF_BIN;
}

// Where a line can have weight.
static MiPetStretch find_stretch(const Sorting *sorting, const float *start, const float span[3],
                                 gsize line) {
  const MiTof *tof = &sorting->lines->tof;
  const MiPetTiming *timing = &sorting->setup->timing;
  MiPetStretch stretch = {0, 1};
  for (int axis = 0; axis < 3; axis++)
    stretch = mi_pet_narrow(stretch, start[axis], span[axis], sorting->bounds.low[axis],
                            sorting->bounds.high[axis]);
  if (!is_localised(tof) || mi_pet_stretch_is_empty(stretch))
    return stretch;
  float length = sqrtf(span[0] * span[0] + span[1] * span[1] + span[2] * span[2]);
  float reach =
      timing->cut * (tof->sigmas ? tof->sigmas[line] : timing->sigma) + sorting->tof_margin;
  return mi_pet_narrow(stretch, -length / 2 - tof_centre(tof, line), length, -reach, reach);
}

// Which of `count` equal parts of -0.5 to 0.5 holds `place`. NaN goes to the first.
static int part_of(float place, int count) {
  float part = (place + 0.5F) * count;
  return part > 0 ? (int)MIN(part, count - 1) : 0;
}

static guint32 find_cell(const Sorting *sorting, const float *start, const float *end, gsize line) {
  float span[3] = {end[0] - start[0], end[1] - start[1], end[2] - start[2]};
  MiPetStretch stretch = find_stretch(sorting, start, span, line);
  if (mi_pet_stretch_is_empty(stretch))
    return MISSED;
  // The middle of the stretch, and the span, in units of the image's sides.
  const MiPetBox *box = &sorting->setup->box;
  float point[3], reach[3];
  for (int axis = 0; axis < 3; axis++) {
    reach[axis] = fabsf(span[axis]) * sorting->axis_scale[axis];
    point[axis] = start[axis] + (stretch.from + stretch.to) / 2 * span[axis] - box->centre[axis];
    point[axis] *= sorting->per_side[axis];
    span[axis] *= sorting->per_side[axis];
  }
  int k = mi_pet_main_axis(reach[MI_X], reach[MI_Y], reach[MI_Z]);
  int u = k == MI_X ? MI_Y : MI_X, v = k == MI_Z ? MI_Y : MI_Z;
  float per_k = 1 / span[k], slope = span[u] * per_k;
  float keys[N_KEYS] = {point[v], slope / 2, point[u] - slope * point[k],
                        is_localised(&sorting->lines->tof) ? point[k] : span[v] * per_k / 2};
  // Every other run of a key goes backwards, so that neighbours in the order are always alike.
  guint32 cell = k;
  for (int key = 0; key < N_KEYS; key++) {
    int steps = sorting->steps[key], part = part_of(keys[key], steps);
    cell = cell * steps + (cell % 2 == 0 ? part : steps - 1 - part);
  }
  return cell;
}

// Each line has two.
static const float *line_end(const MiLines *lines, gsize i) {
  return lines->ends ? lines->ends + 3 * i : lines->detectors + 3 * (gsize)lines->pairs[i];
}

static void find_cells(gsize first, gsize end, guint thread, gpointer data) {
  Sorting *sorting = data;
  const MiLines *lines = sorting->lines;
  for (gsize i = sorting->first + first; i < sorting->first + end; i++) {
    if (!lines->ends && MAX(lines->pairs[2 * i], lines->pairs[2 * i + 1]) >= lines->n_detectors) {
      g_atomic_int_set(&sorting->stray, TRUE);
      continue;
    }
    sorting->cells[i] = find_cell(sorting, line_end(lines, 2 * i), line_end(lines, 2 * i + 1), i);
  }
}

static void count_cells(gsize first, gsize end, guint thread, gpointer data) {
  Sorting *sorting = data;
  for (gsize i = sorting->first + first; i < sorting->first + end; i++)
    if (sorting->cells[i] != MISSED)
      sorting->next_in_cell[sorting->cells[i] + 1]++;
}

static void place_lines(gsize first, gsize end, guint thread, gpointer data) {
  Sorting *sorting = data;
  for (gsize i = sorting->first + first; i < sorting->first + end; i++)
    if (sorting->cells[i] != MISSED)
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

// Runs `stage` over `count` lines, unless the context fails or is stopped. A `grain` of
// LINES_BETWEEN_PAUSES keeps it on one thread.
static void run_stage(MiCompute *compute, Sorting *sorting, MiParallelFunc stage, gsize count,
                      gsize grain) {
  for (sorting->first = 0; sorting->first < count && mi_compute_pause(compute);
       sorting->first += LINES_BETWEEN_PAUSES)
    mi_parallel_for(MIN(count - sorting->first, LINES_BETWEEN_PAUSES), grain, stage, sorting);
}

// Returns the number of cells of each axis.
static gsize choose_steps(int steps[N_KEYS], gsize n_lines) {
  double fineness = fmin(cbrt((double)n_lines / USUAL_LINES), FINEST);
  gsize cells = 1;
  for (int key = 0; key < N_KEYS; key++) {
    steps[key] = (int)ceil(usual_steps[key] * (key == ALONG ? 1 : fineness));
    cells *= steps[key];
  }
  return cells;
}

static void plan(Sorting *sorting, const MiPetModel *model) {
  const MiPetBox *box = &sorting->setup->box;
  sorting->bounds = mi_pet_bounds(sorting->setup);
  sorting->tof_margin = sorting->setup->timing.bin_width / 2 + 1.5 * mi_pet_longest_step(box);
  for (int axis = 0; axis < 3; axis++) {
    sorting->per_side[axis] = 1 / (box->voxel[axis] * box->size[axis]);
    sorting->axis_scale[axis] = model->kernel == MI_PET_SIDDON ? 1 / box->voxel[axis] : 1;
  }
}

// Where `wanted`, makes `*buffer` and returns it mapped.
static gpointer map_new(MiCompute *compute, MiBuffer **buffer, gboolean wanted, gsize bytes) {
  *buffer = wanted ? mi_buffer_new(compute, bytes) : NULL;
  return wanted ? mi_buffer_map(*buffer) : NULL;
}

static void write_in_order(MiCompute *compute, Sorting *sorting, MiPetInput *input, gsize kept) {
  const MiLines *lines = sorting->lines;
  MiBuffer **ordered = lines->ends ? &input->ends : &input->pairs;
  sorting->ordered = map_new(compute, ordered, TRUE, kept * bytes_of_ends(lines));
  sorting->places = map_new(compute, &input->places, TRUE, kept * sizeof(guint32));
  sorting->centres =
      map_new(compute, &input->centres, has_centres(&lines->tof), kept * sizeof(float));
  sorting->sigmas = map_new(compute, &input->sigmas, has_sigmas(&lines->tof), kept * sizeof(float));
  run_stage(compute, sorting, place_lines, lines->count, LINES_BETWEEN_PAUSES);
  run_stage(compute, sorting, copy_lines, kept, LINES_PER_RUN);
  mi_buffer_unmap(*ordered, sorting->ordered);
  mi_buffer_unmap(input->places, sorting->places);
  if (input->centres)
    mi_buffer_unmap(input->centres, sorting->centres);
  if (input->sigmas)
    mi_buffer_unmap(input->sigmas, sorting->sigmas);
  if (!lines->ends)
    input->detectors =
        mi_pet_upload(compute, lines->detectors, lines->n_detectors, 3 * sizeof(float));
}

// A counting sort, which is stable.
void mi_pet_order_lines(MiPetBase *projector, const MiPetModel *model, const MiLines *lines,
                        MiPetInput *input, gsize per_axis[3]) {
  MiCompute *compute = projector->parent.compute;
  if (lines->count > G_MAXUINT32)
    mi_compute_fail(compute, MI_ERROR_MEMORY,
                    _("There are too many lines for one subset. Use more subsets."));
  if (!mi_compute_ok(compute) || lines->count == 0)
    return;
  Sorting sorting = {lines, &projector->setup};
  plan(&sorting, model);
  gsize cells_per_axis = choose_steps(sorting.steps, lines->count), n_cells = 3 * cells_per_axis;
  g_autoptr(GError) error = NULL;
  g_autofree guint32 *room =
      mi_allocate(n_cells + 1 + lines->count, sizeof *room, _("Sorting the lines"), &error);
  if (!room) {
    mi_compute_fail(compute, MI_ERROR_MEMORY, "%s", error->message);
    return;
  }
  guint32 *starts = sorting.next_in_cell = room;
  sorting.cells = room + n_cells + 1;

  run_stage(compute, &sorting, find_cells, lines->count, LINES_PER_RUN);
  if (sorting.stray)
    mi_pet_fail_on_detector(compute);
  run_stage(compute, &sorting, count_cells, lines->count, LINES_BETWEEN_PAUSES);
  for (gsize cell = 0; cell < n_cells; cell++)
    starts[cell + 1] += starts[cell];
  for (int axis = 0; per_axis && axis < 3; axis++)
    per_axis[axis] = starts[(axis + 1) * cells_per_axis] - starts[axis * cells_per_axis];
  projector->n_kept = starts[n_cells];
  if (projector->n_kept > 0)
    write_in_order(compute, &sorting, input, projector->n_kept);
}

MiPetMemory mi_pet_order_memory(const MiLines *lines) {
  guint64 per_line = bytes_of_ends(lines) + sizeof(guint32) +
                     (has_centres(&lines->tof) + has_sigmas(&lines->tof)) * sizeof(float);
  guint64 detectors = lines->ends ? 0 : 3 * sizeof(float) * lines->n_detectors;
  guint64 cells = 3 * choose_steps((int[N_KEYS]){0}, lines->count);
  return (MiPetMemory){.held = lines->count * per_line + detectors,
                       .passing = (cells + 1 + lines->count) * sizeof(guint32)};
}
