#include "study/ct/pictures.h"

#include "base/units.h"
#include "ct/trajectory.h"
#include "ct/vector3.h"
#include "measure/slice.h"

#include <string.h>

#define MOST_PREVIEW_VOXELS 768 // along a side

static MiAxis detector_axis(const MiCtScan *scan, int side) {
  gboolean is_row = (side == MI_ROW) != scan->sideways;
  return (MiAxis){
      is_row ? _("Row") : _("Column"), .start = mi_ct_scan_whole_pixel(scan, side, -0.5),
      .end = mi_ct_scan_whole_pixel(scan, side, scan->window.size[side] - 0.5), .whole = TRUE,
      // The images of a sideways detector are turned, not mirrored.
      .reversed = side == MI_ROW && !scan->sideways};
}

// Angles where the steps are even, and otherwise the views' numbers.
static MiAxis view_axis(const MiCtScan *scan) {
  int views = (int)scan->projections->shape[0];
  MiAxis axis = mi_axis_counting(_("View"), 0, views);
  axis.reversed = TRUE;
  if (!scan->geometry || views < 2)
    return axis;
  g_autofree double *angles = mi_ct_geometry_angles(scan->geometry);
  double step = (angles[views - 1] - angles[0]) / (views - 1);
  for (int view = 0; view < views; view++)
    if (fabs(angles[view] - angles[0] - view * step) >= fabs(step) / 2)
      return axis;
  return (MiAxis){_("Angle"), "°", mi_degrees(angles[0] - step / 2),
                  mi_degrees(angles[views - 1] + step / 2), .reversed = TRUE};
}

MiPlane *mi_ct_measured_plane(const MiCtScan *scan, MiCtCut cut, int index) {
  const gsize *shape = scan->projections->shape;
  gboolean is_view = cut == MI_CT_PROJECTION;
  MiPlane *plane = mi_plane_new((int)shape[2], (int)shape[is_view]);
  plane->x = detector_axis(scan, MI_COLUMN);
  plane->y = is_view ? detector_axis(scan, MI_ROW) : view_axis(scan);
  plane->unit = "ln I₀/I";
  for (gsize line = 0; line < shape[is_view]; line++) {
    gsize stored = is_view ? index * shape[1] + line : line * shape[1] + index;
    memcpy(plane->values + line * shape[2],
           (const float *)scan->projections->values + stored * shape[2], shape[2] * sizeof(float));
  }
  return plane;
}

static MiCtGeometry *keep_rows(const MiCtGeometry *geometry, int first, int count) {
  return mi_ct_geometry_crop(geometry,
                             &(MiDetectorWindow){{0, first}, {geometry->columns, count}, {1, 1}});
}

static MiBuffer *join_volumes(const MiVolume *volume, const MiVolume *detail, MiCompute *compute) {
  g_autoptr(MiBuffer) coarse = mi_volume_to_vector(volume, compute);
  if (!detail)
    return g_steal_pointer(&coarse);
  g_autoptr(MiBuffer) fine = mi_volume_to_vector(detail, compute);
  MiBuffer *both = mi_vector_new(compute, mi_vector_length(coarse) + mi_vector_length(fine));
  mi_buffer_copy(both, 0, coarse, 0, coarse->bytes);
  mi_buffer_copy(both, coarse->bytes, fine, 0, fine->bytes);
  return both;
}

MiPlane *mi_ct_forward_plane(const MiCtScan *scan, MiCtCut cut, int index, const MiVolume *volume,
                             const MiVolume *detail, gboolean residual, MiCompute *compute) {
  const MiCtGeometry *all = scan->geometry;
  g_autoptr(MiCtGeometry) geometry = cut == MI_CT_PROJECTION
                                         ? mi_ct_geometry_subset(all, index, all->views)
                                         : keep_rows(all, index, 1);
  MiCtModel model = mi_ct_scan_model(scan, &volume->grid, compute, NULL);
  g_autoptr(MiOperator) projector =
      detail ? mi_ct_refined_projector_new(compute, &volume->grid, &detail->grid, geometry, &model)
             : mi_ct_projector_new(compute, &volume->grid, geometry, &model);
  g_autoptr(MiBuffer) image = join_volumes(volume, detail, compute);
  gsize count = projector->range_length;
  g_autoptr(MiBuffer) forward = mi_vector_new(compute, count);
  mi_operator_forward(projector, forward, image);
  g_autofree float *values = g_new(float, count);
  mi_vector_read(forward, values);
  MiPlane *plane = mi_ct_measured_plane(scan, cut, index);
  for (gsize i = 0; i < count; i++)
    plane->values[i] = residual ? plane->values[i] - values[i] : values[i];
  return plane;
}

static MiGrid preview_grid(const MiCtScan *scan, int row) {
  MiGrid grid = scan->base.grid;
  for (int axis = MI_X; axis <= MI_Y; axis++) {
    int size = MIN(grid.size[axis], MOST_PREVIEW_VOXELS);
    grid.voxel[axis] = mi_grid_extent(&grid, axis) / size;
    grid.size[axis] = size;
  }
  grid.size[MI_Z] = 1;
  grid.centre[MI_Z] = mi_camera_axis_height(&scan->geometry->cameras[0], row);
  return grid;
}

// The first row that a slice's shadow touches, and how many.
static void find_rows(const MiCtGeometry *geometry, const MiGrid *slice, int *first, int *count) {
  double low = INFINITY, high = -INFINITY;
  for (int i = 0; i < 4 * geometry->views; i++) {
    double corner[3] = {[MI_Z] = slice->centre[MI_Z]}, pixel[2];
    for (int axis = MI_X; axis <= MI_Y; axis++)
      corner[axis] = mi_grid_position(slice, axis, (i >> axis & 1) * slice->size[axis] - 0.5);
    gboolean in_front = mi_camera_project(&geometry->cameras[i / 4], corner, pixel) > 0;
    low = fmin(low, in_front ? pixel[MI_ROW] : 0);
    high = fmax(high, in_front ? pixel[MI_ROW] : geometry->rows);
  }
  // A tilted detector is filtered along lines that cross further rows.
  double margin = 2 + geometry->columns * fabs(tan(mi_ct_geometry_axis(geometry, 0).roll));
  *first = (int)fmin(fmax(low - margin, 0), geometry->rows - 1);
  *count = (int)fmax(fmin(high + margin, geometry->rows - 1), *first) - *first + 1;
}

MiPlane *mi_ct_preview_plane(const MiCtScan *scan, const MiCtAxis *axis, int row,
                             MiCompute *compute, GError **error) {
  MiRampFilter filter = mi_solver_ramp_filter(scan->base.settings);
  return mi_ct_partial_plane(scan, axis, row, &filter, scan->geometry->views, compute, error);
}

MiPlane *mi_ct_partial_plane(const MiCtScan *scan, const MiCtAxis *axis, int row,
                             const MiRampFilter *filter, int views, MiCompute *compute,
                             GError **error) {
  MiGrid grid = preview_grid(scan, row);
  g_autoptr(MiCtGeometry) moved = mi_ct_scan_move_axis(scan, axis);
  int first = 0, count = 0;
  find_rows(moved, &grid, &first, &count);
  g_autoptr(MiCtGeometry) geometry = keep_rows(moved, first, count);
  g_autoptr(MiBuffer) data = mi_vector_new_filled(compute, mi_ct_geometry_count(geometry), 0);
  gsize line = moved->columns * sizeof(float);
  for (gsize view = 0; view < (gsize)views; view++)
    mi_buffer_write(data, view * count * line,
                    (const char *)scan->projections->values + (view * moved->rows + first) * line,
                    count * line);
  g_autoptr(MiInverse) inverse = mi_ct_fbp_new(compute, &grid, geometry, data, filter, NULL, error);
  g_autoptr(MiImage) image = inverse ? mi_image_new(&grid, error) : NULL;
  if (!image)
    return NULL;
  g_autoptr(MiBuffer) slice = mi_vector_new_filled(compute, mi_grid_count(&grid), 0);
  for (guint part = 0; part < inverse->n_parts; part++)
    inverse->add_part(inverse, slice, part);
  mi_vector_read(slice, image->values);
  MiPlane *plane = mi_image_slice(image, MI_Z, 0);
  plane->unit = scan->base.unit;
  return plane;
}

double mi_ct_scan_detector_distance(const MiCtScan *scan) {
  MiCameraParts parts;
  mi_camera_decompose(&scan->whole->cameras[0], scan->whole->beam, &parts);
  if (scan->whole->beam == MI_BEAM_PARALLEL)
    return scan->whole->columns / parts.focal[MI_COLUMN];
  double source = hypot(parts.source[MI_X], parts.source[MI_Y]);
  return scan->source_detector > 0 ? scan->source_detector - source : 0.6 * source;
}

void mi_ct_scan_ray(const MiCtScan *scan, int view, const double pixel[2], double start[3],
                    double end[3]) {
  const MiCtGeometry *geometry = scan->geometry;
  double step[3], distance = mi_ct_scan_detector_distance(scan);
  mi_camera_ray(&geometry->cameras[view], geometry->beam, pixel, start, step);
  if (geometry->beam == MI_BEAM_CONE) {
    mi_step3(end, start, hypot(start[MI_X], start[MI_Y]) + distance, step);
    return;
  }
  // Matrices do not say which way parallel rays run; this is the way of MiOrbit.
  const double *across = geometry->cameras[view].matrix[MI_COLUMN];
  distance = copysign(distance, across[MI_X] * step[MI_Y] - across[MI_Y] * step[MI_X]);
  mi_step3(end, start, distance, step);
  mi_step3(start, start, -distance, step);
}
