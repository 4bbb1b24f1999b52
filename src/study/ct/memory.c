// What a CT reconstruction holds in memory.
#include "operators/plain/rows.h"
#include "study/ct/parts.h"
#include "study/estimate.h"

// A mapped file counts as far as it has been read.
static double bytes_as_read(const MiCtScan *scan) {
  const MiArray *stored = scan->data ? scan->data->projections->array : NULL;
  double prepared = sizeof(float) * (double)mi_ct_geometry_count(scan->geometry);
  return stored && stored != scan->projections
             ? prepared + (double)stored->count * (double)mi_element_size(stored->element)
             : prepared;
}

static void add_inverse(MiNeeds *needs, const MiCtScan *scan, const MiDevice *device) {
  for (int fine = FALSE; fine <= scan->is_refined; fine++) {
    MiCtBytes bytes = mi_ct_fbp_bytes(NULL, fine ? &scan->fine : &scan->base.grid, scan->geometry);
    needs->problem += (double)bytes.held;
    needs->updating = MAX(needs->updating, (double)bytes.passing);
  }
  if (scan->is_refined)
    needs->problem += mi_device_vector_bytes(device, (double)needs->unknowns);
}

static void add_projectors(MiNeeds *needs, const MiCtScan *scan, const MiDevice *device) {
  const MiGrid *grid = &scan->base.grid;
  if (device == mi_device_plain()) {
    // A refined projector copies each of its grids, and adds two projections.
    needs->updating =
        (double)mi_row_operator_bytes(needs->unknowns) +
        (scan->is_refined
             ? mi_device_vector_bytes(device, (double)needs->unknowns +
                                                  (double)needs->values / needs->n_subsets)
             : 0);
    return;
  }
  g_autoptr(MiCtGeometry) views = mi_ct_geometry_subset(scan->geometry, 0, (int)needs->n_subsets);
  MiCtModel model = mi_ct_scan_chosen_model(scan);
  MiCtBytes bytes = scan->is_refined
                        ? mi_ct_refined_projector_bytes(NULL, grid, &scan->fine, views, &model)
                        : mi_ct_projector_bytes(NULL, grid, views, &model);
  needs->problem += (double)bytes.held * needs->n_subsets;
  needs->updating = (double)bytes.passing;
}

void mi_ct_estimate_memory(MiCtScan *scan) {
  MiScan *base = &scan->base;
  const MiDevice *device = mi_scan_device(base);
  MiNeeds needs = {
      .scan = bytes_as_read(scan),
      .unknowns = mi_grid_count(&base->grid) + (scan->is_refined ? mi_grid_count(&scan->fine) : 0),
      .values = mi_ct_geometry_count(scan->geometry),
      .n_subsets = MIN(mi_ct_count_subsets(scan), (guint)scan->geometry->views),
  };
  needs.problem = mi_device_vector_bytes(device, (double)needs.values);
  if (mi_algorithm_chosen(base->settings, MI_NOISE_GAUSSIAN)->analytic)
    add_inverse(&needs, scan, device);
  else
    add_projectors(&needs, scan, device);
  mi_scan_set_memory(base, &needs);
}
