#include "operators/ct/projector.h"

#include "operators/ct/rays.h"

void mi_ct_model_adapt(MiCtModel *model, const MiCtGeometry *geometry, const MiGrid *grid,
                       const MiDevice *device, const MiTask *task) {
  if (model->double_precision && !mi_device_has_extension(device, "cl_khr_fp64")) {
    mi_task_note(task, _("%s has no double precision, so single precision is used."), device->name);
    model->double_precision = FALSE;
  }
  if (model->kernel == MI_CT_CUTTING_VOXEL || model->kernel == MI_CT_FOOTPRINT) {
    mi_task_note(task, _("The Joseph projector is used."));
    model->kernel = MI_CT_JOSEPH;
  }
}

MiOperator *mi_ct_projector_new(MiCompute *compute, const MiGrid *grid,
                                const MiCtGeometry *geometry, const MiCtModel *model) {
  return mi_ct_ray_projector_new(compute, grid, geometry, model);
}
