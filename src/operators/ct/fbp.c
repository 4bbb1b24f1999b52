// FBP and FDK: image = Σ views (1 / depth²) ramp ∗ (weight · projection), a few views at a time.
#include "base/memory.h"
#include "compute/host.h"
#include "operators/ct/fbp-detector.h"
#include "operators/ct/fbp-device.h"
#include "operators/ct/fbp-filter.h"
#include "operators/ct/fbp-stream.h"
#include "operators/ct/projector.h"

#define PARTS 12
#define MAX_PART_FLOATS (64 << 20)

typedef struct {
  MiInverse base;
  MiGrid grid;
  MiFbpScan scan;
  MiFbpWindow window;
  MiRamp *ramp;
  int views_per_part;
  // The filtered views of one part: on the device, or else in the computer's memory.
  MiBuffer *on_device;
  float *on_host;
  MiPace filter_pace, backproject_pace;
} Fbp;

static gsize part_length(const Fbp *self) {
  return self->views_per_part * mi_fbp_window_floats(&self->window) + MI_FBP_SLACK;
}

static void filter_part(Fbp *self, MiCompute *compute, int first, int count) {
  float *stored = self->on_device ? mi_buffer_map(self->on_device) : self->on_host;
  g_autoptr(GError) error = NULL;
  for (MiBatches b = mi_batches(compute, count, 1, &self->filter_pace);
       stored && mi_batches_next(&b);)
    if (!mi_fbp_filter(&self->window, self->ramp, first + (int)b.first, (int)b.count,
                       stored + b.first * mi_fbp_window_floats(&self->window), &error))
      mi_compute_fail(compute, MI_ERROR_MEMORY, "%s", error->message);
  if (self->on_device)
    mi_buffer_unmap(self->on_device, stored);
}

static void add_part(MiInverse *inverse, MiBuffer *image, guint part) {
  Fbp *self = (Fbp *)inverse;
  const MiFbpWindow *window = &self->window;
  int first = (int)part * self->views_per_part;
  int count = MIN(self->views_per_part, self->scan.level->views - first);
  filter_part(self, image->compute, first, count);

  g_autofree MiCamera *cameras = g_new(MiCamera, count);
  for (int i = 0; i < count; i++)
    cameras[i] = mi_fbp_window_camera(window, &self->grid, first + i);
  MiFilteredViews views = {self->on_host,
                           count,
                           {window->size[MI_COLUMN], window->size[MI_ROW]},
                           {window->stride[MI_COLUMN], window->stride[MI_ROW]},
                           cameras};
  if (self->on_device)
    mi_fbp_device_add(image, &self->grid, &views, self->on_device, &self->backproject_pace);
  else if (mi_compute_is_plain(image->compute))
    mi_plain_fbp_add(image, &self->grid, &views, &self->backproject_pace);
  else
    mi_fbp_stream_add(image, &self->grid, &views);
}

static void free_fbp(MiInverse *inverse) {
  Fbp *self = (Fbp *)inverse;
  mi_ct_geometry_unref(self->scan.measured);
  g_clear_pointer(&self->scan.level, mi_ct_geometry_unref);
  g_free(self->scan.orbit);
  mi_buffer_unref(self->scan.projections);
  g_clear_pointer(&self->ramp, mi_ramp_free);
  mi_buffer_unref(self->on_device);
  g_free(self->on_host);
  g_free(self);
}

// All but the filter and the large buffers.
static Fbp *plan_fbp(const MiCompute *compute, const MiGrid *grid, const MiCtGeometry *geometry,
                     const MiTask *task, GError **error) {
  Fbp *self = g_new(Fbp, 1);
  *self = (Fbp){{.add_part = add_part, .free = free_fbp}, *grid, {mi_ct_geometry_copy(geometry)}};
  MiFbpScan *scan = &self->scan;
  scan->orbit = mi_fbp_orbit_new(geometry, grid, task, error);
  scan->level = scan->orbit ? mi_fbp_level_geometry(geometry, scan->orbit->axis, error) : NULL;
  if (!scan->level) {
    free_fbp(&self->base);
    return NULL;
  }
  self->window = mi_fbp_window(scan, grid, mi_fbp_fastest_side(compute, grid, scan->orbit->axis));
  int fitting = (int)MAX(MAX_PART_FLOATS / mi_fbp_window_floats(&self->window), 1);
  self->views_per_part = MIN((geometry->views + PARTS - 1) / PARTS, fitting);
  self->base.n_parts = (geometry->views + self->views_per_part - 1) / self->views_per_part;
  return self;
}

MiInverse *mi_ct_fbp_new(MiCompute *compute, const MiGrid *grid, const MiCtGeometry *geometry,
                         MiBuffer *projections, const MiRampFilter *filter, const MiTask *task,
                         GError **error) {
  Fbp *self = plan_fbp(compute, grid, geometry, task, error);
  if (!self)
    return NULL;
  g_autoptr(MiInverse) inverse = &self->base;
  self->scan.projections = mi_buffer_ref(projections);
  self->ramp = mi_fbp_window_ramp(&self->window, filter);
  if (mi_compute_is_host(compute))
    self->on_host = mi_allocate(part_length(self), sizeof(float), _("The filtered views"), error);
  else
    self->on_device = mi_vector_new_filled(compute, part_length(self), 0);
  return self->on_host || self->on_device ? g_steal_pointer(&inverse) : NULL;
}

MiCtBytes mi_ct_fbp_bytes(const MiCompute *compute, const MiGrid *grid,
                          const MiCtGeometry *geometry) {
  Fbp *self = plan_fbp(compute, grid, geometry, NULL, NULL);
  if (!self)
    return (MiCtBytes){0};
  MiCtBytes bytes = {part_length(self) * sizeof(float),
                     (guint64)self->views_per_part * sizeof(float[3][4])};
  free_fbp(&self->base);
  return bytes;
}
