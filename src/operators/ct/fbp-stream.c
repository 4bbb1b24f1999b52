#include "operators/ct/fbp-stream.h"

#include "compute/host.h"
#include "compute/vector.h"
#include "operators/ct/fbp-device.h"
#include "operators/ct/shadow.h"

#include <string.h>

// So that a fast device has something left to take while a slow one works.
#define PIECES_PER_MEMBER 4

// Lines of voxels along x are counted through y and z.
typedef struct {
  float *image;
  const int *size;
  const MiFilteredViews *views;
  gsize n_lines, most_lines;
  GMutex lock;
  gsize next_line;
} Job;

// Whole slices, or lines of one slice. The grid counts voxels from the centre of the whole.
typedef struct {
  MiGrid grid;
  float *voxels;
} Piece;

static gboolean take_piece(Job *job, guint64 bytes, Piece *piece) {
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&job->lock);
  const int *size = job->size;
  gsize first = job->next_line, in_slice = size[MI_Y];
  if (first == job->n_lines)
    return FALSE;
  gsize lines = CLAMP(bytes / (size[MI_X] * sizeof(float)), 1, job->most_lines);
  lines = MIN(lines, job->n_lines - first);
  int start[3] = {0, (int)(first % in_slice), (int)(first / in_slice)};
  gsize slices = start[MI_Y] == 0 ? lines / in_slice : 0;
  *piece = (Piece){
      {{size[MI_X], (int)MIN(lines, in_slice - start[MI_Y]), (int)MAX(slices, 1)}, {1, 1, 1}},
      job->image + first * size[MI_X]};
  for (int axis = 0; axis < 3; axis++)
    piece->grid.centre[axis] = start[axis] + (piece->grid.size[axis] - size[axis]) / 2.0;
  job->next_line += (gsize)piece->grid.size[MI_Y] * piece->grid.size[MI_Z];
  return TRUE;
}

// The pixels that the piece reads, and one more each way, in a window of one size for all views.
typedef struct {
  MiFilteredViews views;
  MiCamera *cameras;
  gsize *starts; // of the windows in the whole views
  gsize floats;  // in one window
} Crop;

static Crop crop_views(const MiFilteredViews *whole, const MiGrid *piece) {
  Crop crop = {{.size = {2, 2}}, g_new(MiCamera, whole->count), g_new(gsize, whole->count)};
  int *size = crop.views.size;
  g_autofree int(*firsts)[2] = g_malloc_n(whole->count, sizeof *firsts);
  for (int v = 0; v < whole->count; v++) {
    MiShadowBounds bounds = mi_shadow_bounds(&whole->cameras[v], piece, 0.5);
    for (int side = 0; side < 2; side++) {
      firsts[v][side] = (int)fmin(fmax(floor(bounds.least[side]) - 1, 0), whole->size[side]);
      int end = (int)fmax(fmin(ceil(bounds.greatest[side]) + 3, whole->size[side]), 0);
      size[side] = MAX(size[side], end - firsts[v][side]);
    }
  }
  for (int v = 0; v < whole->count; v++) {
    int column = MIN(firsts[v][MI_COLUMN], whole->size[MI_COLUMN] - size[MI_COLUMN]);
    int row = MIN(firsts[v][MI_ROW], whole->size[MI_ROW] - size[MI_ROW]);
    crop.starts[v] = (gsize)v * whole->size[MI_COLUMN] * whole->size[MI_ROW] +
                     column * whole->stride[MI_COLUMN] + row * whole->stride[MI_ROW];
    crop.cameras[v] = mi_camera_on_grid(&whole->cameras[v], piece);
    mi_camera_remap(&crop.cameras[v], (const double[2][3]){{1, 0, -column}, {0, 1, -row}});
  }
  int fastest = whole->stride[MI_ROW] == 1 ? MI_ROW : MI_COLUMN;
  crop.views.stride[fastest] = 1;
  crop.views.stride[!fastest] = size[fastest];
  crop.floats = (gsize)size[MI_COLUMN] * size[MI_ROW];
  return crop;
}

// Of the crop's views from `first` on.
static void upload_windows(MiBuffer *values, const Crop *crop, const MiFilteredViews *whole,
                           int first) {
  float *mapped = mi_buffer_map(values), *target = mapped;
  int fastest = whole->stride[MI_ROW] == 1 ? MI_ROW : MI_COLUMN;
  int length = crop->views.size[fastest];
  for (int v = first; mapped && v < first + crop->views.count; v++)
    for (int line = 0; line < crop->views.size[!fastest]; line++, target += length)
      memcpy(target, whole->values + crop->starts[v] + line * whole->stride[!fastest],
             length * sizeof *target);
  mi_buffer_unmap(values, mapped);
}

static guint64 room_for_buffer(const MiCompute *member, int share) {
  guint64 budget = mi_compute_budget(member);
  return MIN((budget - MIN(mi_compute_allocated(member), budget)) / share,
             mi_compute_device(member)->max_allocation);
}

static void add_to_piece(MiCompute *member, const Piece *piece, const MiFilteredViews *whole) {
  g_autoptr(MiBuffer) voxels =
      mi_vector_new_from(member, piece->voxels, mi_grid_count(&piece->grid));
  Crop crop = crop_views(whole, &piece->grid);
  // The slack is more than a view's camera takes.
  gsize fitting = room_for_buffer(member, 1) / ((crop.floats + 2 * MI_FBP_SLACK) * sizeof(float));
  int run = (int)CLAMP(fitting, 1, (gsize)whole->count);
  g_autoptr(MiBuffer) values = mi_vector_new_filled(member, run * crop.floats + MI_FBP_SLACK, 0);
  MiPace pace = {0};
  for (int first = 0; first < whole->count && mi_compute_ok(member); first += run) {
    crop.views.count = MIN(run, whole->count - first);
    crop.views.cameras = crop.cameras + first;
    upload_windows(values, &crop, whole, first);
    mi_fbp_device_add(voxels, &piece->grid, &crop.views, values, &pace);
  }
  mi_vector_read(voxels, piece->voxels);
  g_free(crop.cameras);
  g_free(crop.starts);
}

static void add_to_pieces(MiCompute *member, guint index, gpointer data) {
  Job *job = data;
  Piece piece;
  while (mi_compute_ok(member) && take_piece(job, room_for_buffer(member, 2), &piece))
    add_to_piece(member, &piece, job->views);
}

void mi_fbp_stream_add(MiBuffer *image, const MiGrid *grid, const MiFilteredViews *views) {
  guint members = mi_compute_n_members(image->compute);
  gsize lines = (gsize)grid->size[MI_Y] * grid->size[MI_Z];
  gsize pieces = members > 1 ? PIECES_PER_MEMBER * members : 1;
  Job job = {mi_vector_floats(image), grid->size, views, lines, (lines + pieces - 1) / pieces};
  g_mutex_init(&job.lock);
  mi_compute_run_members(image->compute, add_to_pieces, &job);
  g_mutex_clear(&job.lock);
}
