#include "operators/ct/projector.h"

#include "compute/host.h"
#include "operators/ct/cuts.h"
#include "operators/ct/pinhole.h"
#include "operators/ct/rays.h"
#include "operators/ct/upright.h"
#include "operators/plain/projector.h"
#include "operators/stream/projector.h"

#define GREATEST_ERROR 0.02 // pixels
// Within so many voxels of the source, one distance for a whole cut is too coarse.
#define LEAST_CLEARANCE 4
#define MAX_CHOSEN_RAYS 8

static gboolean is_voxel_driven(const MiCtModel *model) {
  return model->kernel == MI_CT_CUTTING_VOXEL || model->kernel == MI_CT_FOOTPRINT;
}

static gboolean reaches_source(const MiCtGeometry *geometry, const MiGrid *grid) {
  double margin = LEAST_CLEARANCE * MAX(grid->voxel[MI_X], grid->voxel[MI_Y]);
  for (int v = 0; v < geometry->views && geometry->beam == MI_BEAM_CONE; v++) {
    MiVec source = mi_pinhole(&geometry->cameras[v], MI_BEAM_CONE).origin.first;
    gboolean is_near = TRUE;
    for (int axis = MI_X; axis <= MI_Y; axis++)
      is_near &=
          fabs(source.at[axis] - grid->centre[axis]) < mi_grid_extent(grid, axis) / 2 + margin;
    if (is_near)
      return TRUE;
  }
  return FALSE;
}

// So that about two rays pass through a voxel in each direction, at the grid's centre.
static int rays_for(const MiCtGeometry *geometry, const MiGrid *grid) {
  MiCamera camera = mi_camera_on_grid(&geometry->cameras[0], grid);
  MiPinhole pinhole = mi_pinhole(&camera, geometry->beam);
  const MiField *rays = geometry->beam == MI_BEAM_CONE ? &pinhole.direction : &pinhole.origin;
  double pixel = fabs(camera.matrix[2][3]) *
                 MAX(mi_vec_length(rays->per_column), mi_vec_length(rays->per_row));
  return (int)CLAMP(ceil(2 * pixel - 0.01), 1, MAX_CHOSEN_RAYS);
}

void mi_ct_model_adapt(MiCtModel *model, const MiCtGeometry *geometry, const MiGrid *grid,
                       const MiDevice *device, const MiTask *task) {
  if (model->double_precision && device && !mi_device_has_extension(device, "cl_khr_fp64")) {
    mi_task_note(task, _("%s has no double precision, so single precision is used."), device->name);
    model->double_precision = FALSE;
  }
  int rays = rays_for(geometry, grid);
  if (model->fits_rays)
    model->rays = rays;
  if (!is_voxel_driven(model))
    return;
  const char *name = model->kernel == MI_CT_FOOTPRINT ? "tt" : "cvp";
  if (reaches_source(geometry, grid))
    mi_task_note(task,
                 _("The volume reaches the source, where the projector “%s” is inaccurate. Siddon "
                   "with %d × %d rays is used instead; a smaller volume avoids that."),
                 name, rays, rays);
  else if (mi_upright_error(geometry, grid) > GREATEST_ERROR)
    mi_task_note(task,
                 _("Neither axis of the detector is parallel to z, as the projector “%s” needs. "
                   "Siddon with %d × %d rays is used instead."),
                 name, rays, rays);
  else
    return;
  model->kernel = MI_CT_SIDDON;
  model->rays = rays;
  model->fits_rays = TRUE;
}

MiOperator *mi_ct_projector_new(MiCompute *compute, const MiGrid *grid,
                                const MiCtGeometry *geometry, const MiCtModel *model) {
  if (mi_compute_is_plain(compute))
    return mi_plain_ct_new(compute, grid, geometry, model);
  if (mi_compute_is_streaming(compute))
    return mi_streamed_ct_new(compute, grid, geometry, model);
  MiCtModel usable = *model;
  mi_ct_model_adapt(&usable, geometry, grid, mi_compute_device(compute), NULL);
  return is_voxel_driven(&usable) ? mi_ct_cut_projector_new(compute, grid, geometry, &usable)
                                  : mi_ct_ray_projector_new(compute, grid, geometry, &usable);
}

MiCtBytes mi_ct_projector_bytes(const MiCompute *compute, const MiGrid *grid,
                                const MiCtGeometry *geometry, const MiCtModel *model) {
  MiCtModel usable = *model;
  mi_ct_model_adapt(&usable, geometry, grid, compute ? mi_compute_device(compute) : NULL, NULL);
  return is_voxel_driven(&usable) ? mi_ct_cut_projector_bytes(compute, grid, geometry, &usable)
                                  : mi_ct_ray_projector_bytes(compute, grid, geometry, &usable);
}
