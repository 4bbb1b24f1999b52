#include "operators/pet/lines.h"

#include "base/memory.h"
#include "operators/pet/model.h"
#include "operators/pet/order.h"

#define BYTES_PER_BLOCK (4 * sizeof(float) + sizeof(guint32))

static void lines_launch(MiPetFrame *frame, const MiPetPass *pass, const MiBuffer *room,
                         MiRange range, gsize first, gsize end) {
  MiPetLines *self = (MiPetLines *)frame;
  MI_LAUNCH(self->kernel, range, MI_ULONG(first), MI_ULONG(end), MI_PET_PASS_ARGUMENTS(pass),
            MI_BUFFER(room), MI_PET_LINES_ARGUMENTS(self));
}

void mi_pet_lines_clear(MiPetFrame *frame) {
  MiPetLines *self = (MiPetLines *)frame;
  MiBuffer *buffers[] = {self->profile,    self->ends,   self->detectors, self->pairs,
                         self->ring_pairs, self->places, self->centres,   self->sigmas};
  for (gsize i = 0; i < G_N_ELEMENTS(buffers); i++)
    mi_buffer_unref(buffers[i]);
}

const MiPetFrameClass mi_pet_lines_class = {lines_launch, mi_pet_lines_clear, .paired = TRUE};

gpointer mi_pet_lines_start(gsize size, const MiPetFrameClass *klass, MiCompute *compute,
                            const MiGrid *grid, const MiPetModel *model, const MiTof *tof,
                            gsize count) {
  MiPetLines *self = mi_pet_frame_new(size, klass, compute, grid, model,
                                      mi_size_product(count, mi_tof_values_per_line(tof)));
  MiPetFrame *frame = &self->frame;
  MiPetSetup *setup = &self->setup;
  *setup = mi_pet_setup(frame, model, tof);
  mi_pet_frame_divide(frame, count, (gsize)setup->max_blocks * setup->values_per_line);
  setup->run = frame->run;
  frame->room_per_worker = frame->on_cpu ? setup->max_blocks * BYTES_PER_BLOCK : 0;
  self->profile = mi_pet_profile_new(frame, model);
  return self;
}

MiOperator *mi_pet_lines_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                             const MiLines *lines) {
  MiPetLines *self = mi_pet_lines_start(sizeof *self, &mi_pet_lines_class, compute, grid, model,
                                        &lines->tof, lines->count);
  self->kernel = mi_pet_kernel(compute, "pet/lines.cl", "project_lines", model, &lines->tof);
  MiOrderedLines ordered = mi_pet_order_lines(compute, grid, lines);
  *(lines->ends ? &self->ends : &self->pairs) = ordered.lines;
  self->places = ordered.places;
  self->centres = ordered.centres;
  self->sigmas = ordered.sigmas;
  if (!lines->ends)
    self->detectors =
        mi_pet_upload(compute, lines->detectors, lines->n_detectors, 3 * sizeof(float));
  return &self->frame.parent;
}
