// FBP and FDK: image = Σ views (1 / depth²) ramp ∗ (weight · projection), a few views at a time.
#include "base/parallel.h"
#include "operators/ct/fbp-detector.h"
#include "operators/ct/fbp-orbit.h"
#include "operators/ct/launch.h"
#include "operators/ct/projector.h"
#include "operators/ct/ramp.h"

#define PARTS 12
#define MAX_PART_FLOATS (64 << 20)
#define LINES_PER_RUN 32
// Zeros around a stored view, and what the kernel may load past the last.
#define ZEROS_BEFORE 1
#define ZEROS_AFTER 2
#define SLACK 32
#define LEAST_STACK 6

// View and Setup are those of kernels/ct/fbp.cl.
typedef struct {
  float matrix[3][4];
} View;

typedef struct {
  gint32 size[3];
  gint32 columns, rows, views;
} Setup;

typedef struct {
  int first, last;
} Span;

typedef struct {
  MiInverse base;
  MiGrid grid;
  MiCtGeometry *measured, *level;
  MiFbpOrbit *orbit;
  MiRamp *ramp;
  Span columns, rows; // of the level detector, which the grid's shadow covers
  Span real_rows;     // those that exist; the one beyond an edge repeats it
  int views_per_part;
  MiBuffer *projections, *filtered;
  MiPace filter_pace, backproject_pace;
} Fbp;

static int span_length(Span span) {
  return span.last - span.first + 1;
}

static int stored_length(Span span) {
  return ZEROS_BEFORE + span_length(span) + ZEROS_AFTER;
}

static gsize stored_floats(const Fbp *self) {
  return (gsize)stored_length(self->columns) * stored_length(self->rows);
}

// The pixels between which voxel centres are interpolated, within `limit`.
static Span find_shadow(const Fbp *self, int coordinate, Span limit) {
  double least = INFINITY, greatest = -INFINITY;
  for (int v = 0; v < self->level->views; v++)
    for (int corner = 0; corner < 8; corner++) {
      MiVec image =
          mi_camera_image(&self->level->cameras[v], mi_grid_corner(&self->grid, corner, 0.5));
      if (image.at[2] <= 0)
        return limit;
      least = MIN(least, image.at[coordinate] / image.at[2]);
      greatest = MAX(greatest, image.at[coordinate] / image.at[2]);
    }
  return (Span){(int)CLAMP(floor(least + 1e-6), limit.first, limit.last),
                (int)CLAMP(ceil(greatest - 1e-6), limit.first, limit.last)};
}

// Depths are measured in units of the axis's, so that they are near 1 in any scanner.
static double unit_depth(const Fbp *self, int view) {
  return fabs(mi_camera_image(&self->level->cameras[view], self->orbit->centre).at[2]);
}

// What the lines of one view have in common.
typedef struct {
  int view;
  MiPinhole pinhole;
  float *weights, *squared_lengths; // for each column, of the ray in row 0
} Weighting;

static void weigh_view(const Fbp *self, Weighting *weighting, int view) {
  const MiFbpOrbit *orbit = self->orbit;
  gboolean is_cone = orbit->beam == MI_BEAM_CONE;
  MiPinhole pinhole = mi_pinhole(&self->level->cameras[view], orbit->beam);
  double pitch = mi_vec_length(is_cone ? pinhole.direction.per_column : pinhole.origin.per_column);
  MiVec inward = is_cone ? mi_vec_add(orbit->centre, -1, pinhole.origin.first)
                         : mi_vec_unit(mi_vec_reject(pinhole.direction.first, orbit->axis));
  inward = mi_vec_scale(1 / (pitch * pow(unit_depth(self, view), 2)),
                        mi_vec_reject(inward, orbit->axis));
  for (int column = 0; column < self->level->columns; column++) {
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
  const Fbp *fbp;
  int first_view;
  const MiFbpPatch *patches;
  float *stored;
} FilterJob;

static void repeat_row(const Fbp *self, float *line, int offset) {
  gsize stride = stored_length(self->rows);
  for (int i = 0; i < span_length(self->columns); i++)
    (line + offset)[i * stride] = line[i * stride];
}

// Lines are numbered through the real rows of the job's views.
static void filter_lines(gsize first, gsize end, guint thread, gpointer data) {
  const FilterJob *job = data;
  const Fbp *self = job->fbp;
  gsize length = self->level->columns, stride = stored_length(self->rows);
  g_autofree float *memory = g_new(float, 4 * length + mi_ramp_scratch(self->ramp));
  float *lines[2] = {memory, memory + length}, *filtered[2];
  Weighting weighting = {-1, .weights = memory + 2 * length,
                         .squared_lengths = memory + 3 * length};
  for (gsize pair = first; pair < end; pair += 2) {
    int rows[2];
    for (int i = 0; i < 2; i++) {
      gsize line = MIN(pair + i, end - 1);
      int view = (int)(line / span_length(self->real_rows));
      rows[i] = self->real_rows.first + (int)(line % span_length(self->real_rows));
      if (weighting.view != job->first_view + view)
        weigh_view(self, &weighting, job->first_view + view);
      mi_fbp_patch_read(&job->patches[view], rows[i], lines[i], length);
      weigh_line(&weighting, rows[i], lines[i], length);
      filtered[i] = job->stored + view * stored_floats(self) + ZEROS_BEFORE * (stride + 1) +
                    (rows[i] - self->rows.first);
    }
    mi_ramp_apply(self->ramp, lines, filtered, stride, memory + 4 * length);
    for (int i = 0; i < 2; i++) {
      if (rows[i] == 0 && self->rows.first < 0)
        repeat_row(self, filtered[i], -1);
      if (rows[i] == self->level->rows - 1 && self->rows.last > rows[i])
        repeat_row(self, filtered[i], 1);
    }
  }
}

static void filter_views(const Fbp *self, int first, int count, float *stored) {
  const MiCtGeometry *measured = self->measured;
  g_autofree MiFbpPatch *patches = g_new(MiFbpPatch, count);
  gsize line_bytes = measured->columns * sizeof(float);
  for (int i = 0; i < count; i++) {
    MiFbpPatch *patch = &patches[i];
    *patch =
        mi_fbp_patch(self->level, measured, first + i, self->real_rows.first, self->real_rows.last);
    patch->values = g_malloc(patch->n_rows * line_bytes);
    mi_buffer_read(self->projections,
                   ((gsize)(first + i) * measured->rows + patch->first_row) * line_bytes,
                   patch->values, patch->n_rows * line_bytes);
  }
  mi_parallel_for((gsize)count * span_length(self->real_rows), LINES_PER_RUN, filter_lines,
                  &(FilterJob){self, first, patches, stored});
  for (int i = 0; i < count; i++)
    g_free(patches[i].values);
}

static MiBuffer *upload_views(const Fbp *self, int first, int count) {
  g_autofree View *views = g_new(View, count);
  double shift[3] = {ZEROS_BEFORE - self->columns.first, ZEROS_BEFORE - self->rows.first, 0};
  for (int v = 0; v < count; v++) {
    MiCamera camera = mi_camera_on_grid(&self->level->cameras[first + v], &self->grid);
    double unit = unit_depth(self, first + v);
    for (int i = 0; i < 3; i++)
      for (int j = 0; j < 4; j++)
        views[v].matrix[i][j] = (camera.matrix[i][j] + shift[i] * camera.matrix[2][j]) / unit;
  }
  return mi_buffer_new_from(self->projections->compute, views, count * sizeof *views);
}

static void backproject(Fbp *self, MiBuffer *image, int first, int count) {
  MiCompute *compute = image->compute;
  const int *size = self->grid.size;
  gboolean by_stacks =
      mi_ct_on_cpu(compute) && self->orbit->axis.at[MI_Z] == 1 && size[MI_Z] >= LEAST_STACK;
  MiKernel *kernel = mi_kernel_get(compute, "ct/fbp.cl",
                                   by_stacks ? "backproject_stacks" : "backproject_lines", NULL);
  Setup setup = {{size[MI_X], size[MI_Y], size[MI_Z]},
                 stored_length(self->columns),
                 stored_length(self->rows),
                 count};
  g_autoptr(MiBuffer) views = upload_views(self, first, count);
  gsize runs = mi_ct_runs(compute, size[MI_X]);
  gsize lines = (gsize)size[MI_Y] * (by_stacks ? 1 : size[MI_Z]);
  for (MiBatches b =
           mi_batches(compute, lines, mi_ct_rows_to_fill(compute, runs), &self->backproject_pace);
       mi_batches_next(&b);)
    MI_LAUNCH(kernel, mi_ct_range(compute, runs, b.count, 1), MI_STRUCT(setup), MI_BUFFER(views),
              MI_BUFFER(self->filtered), MI_UINT(b.first), MI_BUFFER(image));
}

static void add_part(MiInverse *inverse, MiBuffer *image, guint part) {
  Fbp *self = (Fbp *)inverse;
  int first = (int)part * self->views_per_part;
  int count = MIN(self->views_per_part, self->level->views - first);
  float *stored = mi_buffer_map(self->filtered);
  for (MiBatches b = mi_batches(image->compute, count, 1, &self->filter_pace);
       stored && mi_batches_next(&b);)
    filter_views(self, first + (int)b.first, (int)b.count, stored + b.first * stored_floats(self));
  mi_buffer_unmap(self->filtered, stored);
  backproject(self, image, first, count);
}

static void free_fbp(MiInverse *inverse) {
  Fbp *self = (Fbp *)inverse;
  mi_ct_geometry_unref(self->measured);
  g_clear_pointer(&self->level, mi_ct_geometry_unref);
  g_free(self->orbit);
  g_clear_pointer(&self->ramp, mi_ramp_free);
  mi_buffer_unref(self->projections);
  mi_buffer_unref(self->filtered);
  g_free(self);
}

MiInverse *mi_ct_fbp_new(MiCompute *compute, const MiGrid *grid, const MiCtGeometry *geometry,
                         MiBuffer *projections, const MiRampFilter *filter, const MiTask *task,
                         GError **error) {
  Fbp *self = g_new(Fbp, 1);
  *self = (Fbp){{.add_part = add_part, .free = free_fbp}, *grid, mi_ct_geometry_copy(geometry)};
  g_autoptr(MiInverse) inverse = &self->base;
  self->projections = mi_buffer_ref(projections);
  self->orbit = mi_fbp_orbit_new(geometry, grid, task, error);
  self->level = self->orbit ? mi_fbp_level_geometry(geometry, self->orbit->axis, error) : NULL;
  if (!self->level)
    return NULL;

  int columns = self->level->columns, rows = self->level->rows;
  self->columns = find_shadow(self, 0, (Span){-2 * columns, 3 * columns});
  self->rows = find_shadow(self, 1, (Span){-1, rows});
  self->rows = (Span){MIN(self->rows.first, rows - 1), MAX(self->rows.last, 0)};
  self->real_rows = (Span){MAX(self->rows.first, 0), MIN(self->rows.last, rows - 1)};
  self->ramp = mi_ramp_new(filter, columns, self->columns.first, self->columns.last);

  int fitting = (int)MAX(MAX_PART_FLOATS / stored_floats(self), 1);
  self->views_per_part = MIN((geometry->views + PARTS - 1) / PARTS, fitting);
  inverse->n_parts = (geometry->views + self->views_per_part - 1) / self->views_per_part;
  self->filtered =
      mi_vector_new_filled(compute, self->views_per_part * stored_floats(self) + SLACK, 0);
  return g_steal_pointer(&inverse);
}
