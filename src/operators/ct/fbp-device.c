#include "operators/ct/fbp-device.h"

#include "operators/ct/launch.h"

#define BAND 8 // of kernels/ct/fbp.cl

// View and Setup are those of kernels/ct/fbp.cl, whose rows are whichever index runs fastest.
typedef struct {
  float matrix[3][4];
} View;

typedef struct {
  gint32 size[3];
  gint32 columns, rows, views;
} Setup;

int mi_fbp_fastest_side(const MiCompute *compute, const MiGrid *grid, MiVec rotation_axis) {
  return mi_ct_by_stacks(compute, grid) && rotation_axis.at[MI_Z] == 1 ? MI_ROW : MI_COLUMN;
}

static MiBuffer *upload_cameras(MiCompute *compute, const MiFilteredViews *views, int fastest) {
  g_autofree View *cameras = g_new(View, views->count);
  int forms[3] = {!fastest, fastest, 2};
  for (int v = 0; v < views->count; v++)
    for (int i = 0; i < 3; i++)
      for (int j = 0; j < 4; j++)
        cameras[v].matrix[i][j] = (float)views->cameras[v].matrix[forms[i]][j];
  return mi_buffer_new_from(compute, cameras, views->count * sizeof *cameras);
}

void mi_fbp_device_add(MiBuffer *image, const MiGrid *grid, const MiFilteredViews *views,
                       const MiBuffer *values, MiPace *pace) {
  MiCompute *compute = image->compute;
  const int *size = grid->size;
  int fastest = views->stride[MI_ROW] == 1 ? MI_ROW : MI_COLUMN;
  gboolean by_stacks = fastest == MI_ROW && mi_ct_by_stacks(compute, grid);
  gboolean is_wide = by_stacks && mi_ct_stack_lanes(compute, FALSE) == 16;
  MiKernel *kernel =
      mi_kernel_get(compute, "ct/fbp.cl", by_stacks ? "backproject_stacks" : "backproject_lines",
                    is_wide ? "-DLANES=16" : NULL);
  Setup setup = {{size[MI_X], size[MI_Y], size[MI_Z]},
                 views->size[!fastest],
                 views->size[fastest],
                 views->count};
  g_autoptr(MiBuffer) cameras = upload_cameras(compute, views, fastest);
  gsize runs = is_wide ? (gsize)(size[MI_X] + 15) / 16 : mi_ct_runs(compute, size[MI_X]);
  gsize lines = by_stacks ? (gsize)(size[MI_Y] + BAND - 1) / BAND : (gsize)size[MI_Y] * size[MI_Z];
  for (MiBatches b = mi_batches(compute, lines, mi_ct_rows_to_fill(compute, runs), pace);
       mi_batches_next(&b);)
    MI_LAUNCH(kernel, mi_ct_range(compute, runs, b.count, 1), MI_STRUCT(setup), MI_BUFFER(cameras),
              MI_BUFFER(values), MI_UINT(b.first), MI_BUFFER(image));
}
