#include "operators/plain/fbp.h"

#include "base/parallel.h"
#include "compute/host.h"
#include "operators/ct/pinhole.h"

// Nearer to the source than this, in depths of the axis, a voxel gets nothing.
#define LEAST_DEPTH 1e-3
#define LINES_PER_RUN 4

typedef struct {
  double *image;
  const int *size;
  const MiFilteredViews *views;
  gsize first_line;
} Job;

static double interpolate(const MiFilteredViews *views, const float *view, const double place[2]) {
  double share[2];
  for (int side = MI_COLUMN; side <= MI_ROW; side++) {
    double inside = CLAMP(place[side], 0, views->size[side] - 2);
    share[side] = inside - (int)inside;
    view += (int)inside * views->stride[side];
  }
  double on_row[2];
  for (int i = 0; i < 2; i++, view += views->stride[MI_ROW])
    on_row[i] =
        (1 - share[MI_COLUMN]) * view[0] + share[MI_COLUMN] * view[views->stride[MI_COLUMN]];
  return (1 - share[MI_ROW]) * on_row[0] + share[MI_ROW] * on_row[1];
}

// `start` is the line's first voxel.
static void add_view(double *line, int length, MiVec start, const MiFilteredViews *views,
                     int index) {
  const MiCamera *camera = &views->cameras[index];
  const float *view = views->values + (gsize)index * views->size[MI_COLUMN] * views->size[MI_ROW];
  MiVec first = mi_camera_image(camera, start);
  MiVec step = {{camera->matrix[0][MI_X], camera->matrix[1][MI_X], camera->matrix[2][MI_X]}};
  for (int x = 0; x < length; x++) {
    MiVec shadow = mi_vec_add(first, x, step);
    if (!(shadow.at[2] > LEAST_DEPTH))
      continue;
    double per_depth = 1 / shadow.at[2];
    double place[2] = {shadow.at[MI_COLUMN] * per_depth, shadow.at[MI_ROW] * per_depth};
    line[x] += per_depth * per_depth * interpolate(views, view, place);
  }
}

// Lines of voxels along x are counted through y and z.
static void add_to_lines(gsize first, gsize end, guint thread, gpointer data) {
  const Job *job = data;
  const int *size = job->size;
  for (gsize line = job->first_line + first; line < job->first_line + end; line++) {
    gsize index[3] = {0, line % size[MI_Y], line / size[MI_Y]};
    MiVec start;
    for (int axis = 0; axis < 3; axis++)
      start.at[axis] = (double)index[axis] - (size[axis] - 1) / 2.0;
    for (int view = 0; view < job->views->count; view++)
      add_view(job->image + line * size[MI_X], size[MI_X], start, job->views, view);
  }
}

void mi_plain_fbp_add(MiBuffer *image, const MiGrid *grid, const MiFilteredViews *views,
                      MiPace *pace) {
  gsize lines = (gsize)grid->size[MI_Y] * grid->size[MI_Z];
  gsize grain = (gsize)LINES_PER_RUN * mi_parallel_threads();
  for (MiBatches b = mi_batches(image->compute, lines, grain, pace); mi_batches_next(&b);)
    mi_parallel_for(b.count, LINES_PER_RUN, add_to_lines,
                    &(Job){mi_vector_doubles(image), grid->size, views, b.first});
}
