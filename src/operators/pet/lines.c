// Listed lines. They are swept where that is possible, and otherwise taken one at a time.
#include "compute/host.h"
#include "operators/pet/frame.h"
#include "operators/pet/order.h"
#include "operators/pet/sweep.h"
#include "operators/plain/projector.h"
#include "operators/stream/projector.h"

MiOperator *mi_pet_lines_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                             const MiLines *lines) {
  if (mi_compute_is_plain(compute))
    return mi_plain_lines_new(compute, grid, model, lines);
  if (mi_compute_is_streaming(compute))
    return mi_streamed_lines_new(compute, grid, model, lines);
  if (mi_pet_can_sweep(mi_pet_target_of(compute), model, &lines->tof))
    return mi_pet_sweep_new(compute, grid, model, lines);
  MiPetFrame *self = mi_pet_frame_new(compute, grid, model, &lines->tof, lines->count);
  mi_pet_order_lines(&self->base, model, lines, &self->input, NULL);
  mi_pet_frame_divide(self, self->base.n_kept, 1);
  return &self->base.parent;
}

MiPetMemory mi_pet_lines_memory(const MiDevice *device, MiShape shape, const MiGrid *grid,
                                const MiPetModel *model, const MiLines *lines) {
  MiPetTarget target = mi_pet_target(device, shape);
  if (mi_pet_can_sweep(target, model, &lines->tof))
    return mi_pet_sweep_memory(target, grid, lines);
  MiPetMemory frame = mi_pet_line_frame_memory(target, grid, model, &lines->tof, lines->count);
  MiPetMemory ordered = mi_pet_order_memory(lines);
  return (MiPetMemory){frame.held + ordered.held, frame.shared,
                       MAX(frame.passing, ordered.passing)};
}
