#include "io/file.h"
#include "study/ct/parts.h"

static gboolean check_geometry(const MiCtScan *scan, GError **error) {
  return !scan->geometry_missing || mi_fail(error, MI_ERROR_MISSING, "%s", scan->geometry_missing);
}

// Writes upright projections as they lie in the scan's files.
static gboolean write_projections(const MiCtScan *scan, const MiArray *upright, const char *path,
                                  GError **error) {
  if (!scan->sideways)
    return mi_ct_write_projections(path, upright, error);
  gsize views = upright->shape[0], rows = upright->shape[2], columns = upright->shape[1];
  g_autoptr(MiArray) stored = mi_array_new(MI_FLOAT32, 3, (gsize[]){views, rows, columns}, error);
  if (!stored)
    return FALSE;
  const float *source = upright->values;
  float *target = stored->values;
  for (gsize view = 0; view < views; view++, source += rows * columns)
    for (gsize row = 0; row < rows; row++)
      for (gsize column = 0; column < columns; column++)
        *target++ = source[column * rows + row];
  return mi_ct_write_projections(path, stored, error);
}

gboolean mi_ct_project(const MiScan *base, const MiImage *image, const char *output,
                       MiCompute *compute, const MiTask *task, GError **error) {
  const MiCtScan *scan = mi_ct_scan_from(base);
  if (!check_geometry(scan, error) || !mi_ct_check_projections_name(output, error))
    return FALSE;
  const MiCtGeometry *geometry = scan->geometry;
  g_autoptr(MiArray) projections = mi_array_new(
      MI_FLOAT32, 3, (gsize[]){geometry->views, geometry->rows, geometry->columns}, error);
  if (!projections)
    return FALSE;
  MiCtModel model = mi_ct_scan_model(scan, &image->grid, compute, task);
  g_autoptr(MiOperator) projector = mi_ct_projector_new(compute, &image->grid, geometry, &model);
  g_autoptr(MiBuffer) volume = mi_vector_new_from(compute, image->values, projector->domain_length);
  g_autoptr(MiBuffer) data = mi_vector_new(compute, projections->count);
  mi_operator_forward(projector, data, volume);
  mi_vector_read(data, projections->values);
  return mi_compute_finish(compute, error) && write_projections(scan, projections, output, error);
}

MiImage *mi_ct_backproject(const MiScan *base, MiCompute *compute, const MiTask *task,
                           GError **error) {
  const MiCtScan *scan = mi_ct_scan_from(base);
  if (base->missing)
    return mi_fail_null(error, MI_ERROR_MISSING, "%s", base->missing);
  MiImage *image = mi_image_new(&base->grid, error);
  if (!image)
    return NULL;
  MiCtModel model = mi_ct_scan_model(scan, &base->grid, compute, task);
  g_autoptr(MiOperator) projector =
      mi_ct_projector_new(compute, &base->grid, scan->geometry, &model);
  g_autoptr(MiBuffer) data =
      mi_vector_new_from(compute, scan->projections->values, scan->projections->count);
  g_autoptr(MiBuffer) volume = mi_vector_new(compute, projector->domain_length);
  mi_operator_adjoint(projector, volume, data);
  mi_vector_read(volume, image->values);
  return image;
}

gboolean mi_ct_scan_save_geometry(const MiCtScan *scan, const char *path, GError **error) {
  if (!scan->geometry)
    return check_geometry(scan, error);
  g_autoptr(MiCtGeometry) stored = scan->sideways ? mi_ct_geometry_transpose(scan->geometry)
                                                  : mi_ct_geometry_ref(scan->geometry);
  return mi_ct_write_geometry(path, stored, error);
}

gboolean mi_ct_convert(const MiScan *base, const char *output, const MiTask *task, GError **error) {
  const MiCtScan *scan = mi_ct_scan_from(base);
  if (!scan->projections || mi_path_has_suffix(output, ".matrices"))
    return mi_ct_scan_save_geometry(scan, output, error);
  return write_projections(scan, scan->projections, output, error);
}
