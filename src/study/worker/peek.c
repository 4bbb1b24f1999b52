#include "study/worker/peek.h"

#include "compute/host.h"
#include "study/worker/download.h"

// Reading the processor's own memory needs no kernel, and so no build before the first picture.
static gboolean is_within_reach(const MiCompute *compute) {
  return mi_compute_is_host(compute) ||
         (mi_compute_device(compute)->is_cpu && mi_compute_shape(compute) == MI_SHAPE_CPU);
}

typedef struct {
  MiImage image; // without values after a failure
  float *mapped;
  MiImage *rounded; // a copy, where the buffer holds doubles
  GError *failure;
} Loan;

static Loan borrow(const MiVolume *volume) {
  Loan loan = {{volume->grid, .unit = volume->unit}};
  if (volume->buffer->holds_doubles) {
    loan.rounded = mi_volume_download(volume, &loan.failure);
    loan.image.values = loan.rounded ? loan.rounded->values : NULL;
  } else if ((loan.mapped = mi_buffer_map(volume->buffer))) {
    loan.image.values = loan.mapped + volume->offset;
  }
  return loan;
}

static gboolean give_back(const MiVolume *volume, Loan *loan, GError **error) {
  g_clear_pointer(&loan->rounded, mi_image_unref);
  mi_buffer_unmap(volume->buffer, loan->mapped);
  return mi_compute_conclude(volume->buffer->compute, loan->failure, error);
}

MiSliceLayout mi_peek_layout(const MiVolume *volume, int normal, int index) {
  MiSliceLayout layout = mi_slice_layout(&volume->grid, normal, index);
  layout.first += volume->offset;
  return layout;
}

static MiPlane *slice_by_kernel(const MiVolume *volume, int normal, int index, GError **error) {
  MiCompute *compute = volume->buffer->compute;
  MiSliceLayout layout = mi_peek_layout(volume, normal, index);
  gsize count = (gsize)layout.width * layout.height;
  g_autoptr(MiBuffer) cells = mi_vector_new(compute, count);
  MI_LAUNCH(mi_kernel_get(compute, "render/view.cl", "cut_to_buffer", NULL), mi_cut_range(layout),
            MI_BUFFER(cells), MI_BUFFER(volume->buffer), MI_STRUCT(layout));
  g_autoptr(MiPlane) plane = mi_slice_outline(&volume->grid, normal, volume->unit);
  plane->values = g_new(float, count);
  mi_vector_read(cells, plane->values);
  return mi_compute_finish(compute, error) ? g_steal_pointer(&plane) : NULL;
}

MiPlane *mi_peek_slice(const MiVolume *volume, int normal, int index, GError **error) {
  if (!is_within_reach(volume->buffer->compute))
    return slice_by_kernel(volume, normal, index, error);
  Loan loan = borrow(volume);
  g_autoptr(MiPlane) plane = loan.image.values ? mi_image_slice(&loan.image, normal, index) : NULL;
  return give_back(volume, &loan, error) ? g_steal_pointer(&plane) : NULL;
}

static gboolean range_by_kernel(const MiVolume *volume, MiValueRange *range, GError **error) {
  MiCompute *compute = volume->buffer->compute;
  gsize count = mi_grid_count(&volume->grid), runs = mi_range_runs(count);
  g_autoptr(MiBuffer) least = mi_vector_new(compute, runs);
  g_autoptr(MiBuffer) greatest = mi_vector_new(compute, runs);
  MI_LAUNCH(mi_kernel_get(compute, "render/view.cl", "survey_runs", NULL), MI_RANGE(runs, 64),
            MI_BUFFER(least), MI_BUFFER(greatest), MI_BUFFER(volume->buffer),
            MI_ULONG(volume->offset), MI_ULONG(count), MI_ULONG(mi_range_run_length(count)));
  g_autofree float *extremes = g_new(float, 2 * runs);
  mi_vector_read(least, extremes);
  mi_vector_read(greatest, extremes + runs);
  *range = mi_range_from_runs(extremes, extremes + runs, runs);
  return mi_compute_finish(compute, error);
}

gboolean mi_peek_range(const MiVolume *volume, MiValueRange *range, GError **error) {
  if (!is_within_reach(volume->buffer->compute))
    return range_by_kernel(volume, range, error);
  Loan loan = borrow(volume);
  if (loan.image.values)
    *range = mi_range_of_values(loan.image.values, mi_grid_count(&volume->grid));
  return give_back(volume, &loan, error);
}
