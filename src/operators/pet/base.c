#include "operators/pet/base.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "operators/accumulator.h"

MiPetTarget mi_pet_target(const MiDevice *device, MiShape shape) {
  gboolean on_cpu = shape == MI_SHAPE_AUTO ? !device || device->is_cpu : shape == MI_SHAPE_CPU;
  if (!device)
    return (MiPetTarget){on_cpu, mi_parallel_threads(), mi_physical_memory(), G_MAXUINT64};
  return (MiPetTarget){on_cpu, device->units, device->memory, device->max_allocation};
}

MiPetTarget mi_pet_target_of(const MiCompute *compute) {
  MiPetTarget target = mi_pet_target(mi_compute_device(compute), mi_compute_shape(compute));
  target.memory = mi_compute_budget(compute);
  return target;
}

void mi_pet_input_clear(MiPetInput *input) {
  MiBuffer *buffers[] = {input->ends,   input->detectors, input->pairs, input->ring_pairs,
                         input->places, input->centres,   input->sigmas};
  for (gsize i = 0; i < G_N_ELEMENTS(buffers); i++)
    mi_buffer_unref(buffers[i]);
}

static void run_pass(MiOperator *op, MiPetPass pass) {
  MiPetBase *self = (MiPetBase *)op;
  if (pass.projected && self->n_kept < self->n_lines) {
    if (pass.background)
      mi_vector_copy(pass.projected, pass.background);
    else
      mi_vector_fill(pass.projected, 0);
  }
  if (self->n_kept > 0)
    self->klass->run(self, &pass);
  else if (pass.sums)
    mi_vector_fill(pass.sums, 0);
}

static void forward(MiOperator *op, MiBuffer *data, const MiBuffer *image) {
  run_pass(op, (MiPetPass){.image = image, .projected = data});
}

static void adjoint(MiOperator *op, MiBuffer *image, const MiBuffer *data) {
  run_pass(op, (MiPetPass){.sums = image, .given = data});
}

static void ratio_pass(MiOperator *op, MiBuffer *back, const MiBuffer *image,
                       const MiRatioTerms *terms) {
  if (((MiPetBase *)op)->has_fixed_sums)
    mi_operator_ratio_in_steps(op, back, image, terms);
  else
    run_pass(op, (MiPetPass){image, back, terms->expected, terms->counts, terms->factors,
                             terms->background});
}

static void clear(MiOperator *op) {
  MiPetBase *self = (MiPetBase *)op;
  self->klass->clear(self);
  mi_pet_scratch_leave(self->scratch);
}

gpointer mi_pet_base_new(gsize size, const MiPetClass *klass, MiCompute *compute,
                         const MiGrid *grid, const MiPetModel *model, const MiTof *tof,
                         gsize n_lines, gboolean paired) {
  static const MiOperatorClass operator_class = {forward, adjoint, ratio_pass, clear};
  MiPetBase *self = mi_operator_new(size, &operator_class, compute, mi_grid_count(grid),
                                    mi_size_product(n_lines, mi_tof_values_per_line(tof)));
  self->klass = klass;
  self->target = mi_pet_target_of(compute);
  self->has_fixed_sums = mi_accumulator_is_fixed(compute);
  self->setup = mi_pet_setup(grid, model, tof, paired);
  self->scratch = mi_pet_scratch_join(compute);
  self->n_lines = n_lines;
  if (mi_pet_padded_length(grid, paired) > G_MAXINT32) {
    g_autofree char *voxels = mi_grid_describe(grid);
    mi_compute_fail(compute, MI_ERROR_MEMORY,
                    _("An image of %s is too large to project. Use fewer or larger voxels."),
                    voxels);
  }
  mi_tof_check(compute, tof);
  if (self->setup.max_blocks == 0)
    mi_pet_fail_on_width(compute);
  return self;
}

gsize mi_pet_skipped_lines(const MiOperator *projector) {
  const MiPetBase *self = (const MiPetBase *)projector;
  g_return_val_if_fail(projector->klass->clear == clear, 0);
  return self->n_lines - self->n_kept;
}

MiBuffer *mi_pet_upload(MiCompute *compute, const void *source, gsize count, gsize element_size) {
  return source ? mi_buffer_new_from(compute, source, mi_size_product(count, element_size)) : NULL;
}
