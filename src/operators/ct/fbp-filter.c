#include "operators/ct/fbp-filter.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "operators/ct/fbp-detector.h"
#include "operators/ct/shadow.h"

#define LINES_PER_RUN 32
#define ZEROS_BEFORE 1
#define ZEROS_AFTER 2

static int span_length(MiFbpSpan span) {
  return span.last - span.first + 1;
}

// Narrows `spans` to the pixels between which voxel centres are interpolated.
static void find_shadow(MiFbpSpan spans[2], const MiCtGeometry *level, const MiGrid *grid) {
  double least[2] = {INFINITY, INFINITY}, greatest[2] = {-INFINITY, -INFINITY};
  for (int v = 0; v < level->views; v++) {
    MiShadowBounds bounds = mi_shadow_bounds(&level->cameras[v], grid, 0.5);
    for (int side = 0; side < 2; side++) {
      least[side] = MIN(least[side], bounds.least[side]);
      greatest[side] = MAX(greatest[side], bounds.greatest[side]);
    }
  }
  for (int side = 0; side < 2; side++) {
    MiFbpSpan limit = spans[side];
    spans[side] = (MiFbpSpan){(int)CLAMP(floor(least[side] + 1e-6), limit.first, limit.last),
                              (int)CLAMP(ceil(greatest[side] - 1e-6), limit.first, limit.last)};
  }
}

MiFbpWindow mi_fbp_window(const MiFbpScan *scan, const MiGrid *grid, int fastest) {
  int columns = scan->level->columns, rows = scan->level->rows;
  MiFbpWindow window = {scan, {{-2 * columns, 3 * columns}, {-1, rows}}};
  find_shadow(window.spans, scan->level, grid);
  MiFbpSpan *wanted = &window.spans[MI_ROW];
  *wanted = (MiFbpSpan){MIN(wanted->first, rows - 1), MAX(wanted->last, 0)};
  window.real_rows = (MiFbpSpan){MAX(wanted->first, 0), MIN(wanted->last, rows - 1)};
  for (int side = 0; side < 2; side++)
    window.size[side] = ZEROS_BEFORE + span_length(window.spans[side]) + ZEROS_AFTER;
  window.stride[fastest] = 1;
  window.stride[!fastest] = window.size[fastest];
  return window;
}

static double unit_depth(const MiFbpScan *scan, int view) {
  return fabs(mi_camera_image(&scan->level->cameras[view], scan->orbit->centre).at[2]);
}

MiCamera mi_fbp_window_camera(const MiFbpWindow *window, const MiGrid *grid, int view) {
  MiCamera camera = mi_camera_on_grid(&window->scan->level->cameras[view], grid);
  mi_camera_remap(&camera,
                  (const double[2][3]){{1, 0, ZEROS_BEFORE - window->spans[MI_COLUMN].first},
                                       {0, 1, ZEROS_BEFORE - window->spans[MI_ROW].first}});
  double unit = unit_depth(window->scan, view);
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 4; j++)
      camera.matrix[i][j] /= unit;
  return camera;
}

MiRamp *mi_fbp_window_ramp(const MiFbpWindow *window, const MiRampFilter *filter) {
  return mi_ramp_new(filter, window->scan->level->columns, window->spans[MI_COLUMN].first,
                     window->spans[MI_COLUMN].last);
}

// What the lines of one view have in common.
typedef struct {
  int view;
  MiPinhole pinhole;
  float *weights, *squared_lengths; // for each column, of the ray in row 0
} Weighting;

static void weigh_view(const MiFbpScan *scan, Weighting *weighting, int view) {
  const MiFbpOrbit *orbit = scan->orbit;
  gboolean is_cone = orbit->beam == MI_BEAM_CONE;
  MiPinhole pinhole = mi_pinhole(&scan->level->cameras[view], orbit->beam);
  double pitch = mi_vec_length(is_cone ? pinhole.direction.per_column : pinhole.origin.per_column);
  MiVec inward = is_cone ? mi_vec_add(orbit->centre, -1, pinhole.origin.first)
                         : mi_vec_unit(mi_vec_reject(pinhole.direction.first, orbit->axis));
  inward = mi_vec_scale(1 / (pitch * pow(unit_depth(scan, view), 2)),
                        mi_vec_reject(inward, orbit->axis));
  for (int column = 0; column < scan->level->columns; column++) {
    MiVec direction = mi_field_at(&pinhole.direction, column, 0);
    weighting->squared_lengths[column] = mi_vec_dot(direction, direction);
    weighting->weights[column] =
        mi_vec_dot(inward, direction) *
        mi_fbp_orbit_weight(orbit, view, mi_field_at(&pinhole.origin, column, 0), direction);
  }
  weighting->view = view;
  weighting->pinhole = pinhole;
}

static void weigh_line(const Weighting *weighting, int row, float *line, int length) {
  MiVec first = weighting->pinhole.direction.first;
  MiVec here = mi_field_at(&weighting->pinhole.direction, 0, row);
  float longer = mi_vec_dot(here, here) - mi_vec_dot(first, first);
  for (int i = 0; i < length; i++)
    line[i] *= weighting->weights[i] / sqrtf(weighting->squared_lengths[i] + longer);
}

typedef struct {
  const MiFbpWindow *window;
  const MiRamp *ramp;
  int first_view;
  const MiFbpPatch *patches;
  float *stored;
} FilterJob;

static void repeat_row(const MiFbpWindow *window, float *line, int offset) {
  float *copy = line + offset * (gssize)window->stride[MI_ROW];
  for (int i = 0; i < span_length(window->spans[MI_COLUMN]); i++)
    copy[i * window->stride[MI_COLUMN]] = line[i * window->stride[MI_COLUMN]];
}

// Lines are numbered through the real rows of the job's views.
static void filter_lines(gsize first, gsize end, guint thread, gpointer data) {
  const FilterJob *job = data;
  const MiFbpWindow *window = job->window;
  const MiCtGeometry *level = window->scan->level;
  MiFbpSpan wanted = window->spans[MI_ROW];
  gsize length = level->columns;
  g_autofree float *memory = g_new(float, 4 * length + mi_ramp_scratch(job->ramp));
  float *lines[2] = {memory, memory + length}, *filtered[2];
  Weighting weighting = {-1, .weights = memory + 2 * length,
                         .squared_lengths = memory + 3 * length};
  for (gsize pair = first; pair < end; pair += 2) {
    int rows[2];
    for (int i = 0; i < 2; i++) {
      gsize line = MIN(pair + i, end - 1);
      int view = (int)(line / span_length(window->real_rows));
      rows[i] = window->real_rows.first + (int)(line % span_length(window->real_rows));
      if (weighting.view != job->first_view + view)
        weigh_view(window->scan, &weighting, job->first_view + view);
      mi_fbp_patch_read(&job->patches[view], rows[i], lines[i], length);
      weigh_line(&weighting, rows[i], lines[i], length);
      filtered[i] = job->stored + view * mi_fbp_window_floats(window) +
                    ZEROS_BEFORE * window->stride[MI_COLUMN] +
                    (ZEROS_BEFORE + rows[i] - wanted.first) * window->stride[MI_ROW];
    }
    mi_ramp_apply(job->ramp, lines, filtered, window->stride[MI_COLUMN], memory + 4 * length);
    for (int i = 0; i < 2; i++) {
      if (rows[i] == 0 && wanted.first < 0)
        repeat_row(window, filtered[i], -1);
      if (rows[i] == level->rows - 1 && wanted.last > rows[i])
        repeat_row(window, filtered[i], 1);
    }
  }
}

gboolean mi_fbp_filter(const MiFbpWindow *window, const MiRamp *ramp, int first, int count,
                       float *stored, GError **error) {
  const MiFbpScan *scan = window->scan;
  const MiCtGeometry *measured = scan->measured;
  g_autofree MiFbpPatch *patches = g_new(MiFbpPatch, count);
  gsize line_bytes = measured->columns * sizeof(float), lines = 0;
  for (int i = 0; i < count; i++) {
    patches[i] = mi_fbp_patch(scan->level, measured, first + i, window->real_rows.first,
                              window->real_rows.last);
    lines += patches[i].n_rows;
  }
  g_autofree float *values = mi_allocate(lines, line_bytes, _("The views to be filtered"), error);
  if (!values)
    return FALSE;
  for (gsize i = 0, line = 0; i < (gsize)count; line += patches[i++].n_rows) {
    patches[i].values = values + line * measured->columns;
    mi_buffer_read(scan->projections,
                   ((first + i) * measured->rows + patches[i].first_row) * line_bytes,
                   patches[i].values, patches[i].n_rows * line_bytes);
  }
  mi_parallel_for((gsize)count * span_length(window->real_rows), LINES_PER_RUN, filter_lines,
                  &(FilterJob){window, ramp, first, patches, stored});
  return TRUE;
}
