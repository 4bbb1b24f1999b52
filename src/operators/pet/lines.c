#include "operators/pet/lines.h"

#include "base/memory.h"
#include "operators/pet/model.h"
#include "operators/pet/order.h"

// A CPU worker's run holds about this many blocks: a millisecond or two of work.
#define BLOCKS_PER_RUN 400000
#define BYTES_PER_BLOCK (4 * sizeof(float) + sizeof(guint32))

typedef struct {
  MiPetFrame frame;
  MiKernel *kernel;
  MiPetSetup setup;
  MiBuffer *profile;
  MiBuffer *ends, *detectors, *pairs, *ring_pairs, *places, *centres, *sigmas;
} Lines;

static void lines_launch(MiPetFrame *frame, const MiPetPass *pass, const MiBuffer *room,
                         MiRange range, gsize first, gsize end) {
  Lines *self = (Lines *)frame;
  MI_LAUNCH(self->kernel, range, MI_ULONG(first), MI_ULONG(end), MI_PET_PASS_ARGUMENTS(pass),
            MI_BUFFER(room), MI_STRUCT(self->setup), MI_BUFFER(self->profile),
            MI_BUFFER(self->ends), MI_BUFFER(self->detectors), MI_BUFFER(self->pairs),
            MI_BUFFER(self->ring_pairs), MI_BUFFER(self->places), MI_BUFFER(self->centres),
            MI_BUFFER(self->sigmas));
}

static void lines_clear(MiPetFrame *frame) {
  Lines *self = (Lines *)frame;
  MiBuffer *buffers[] = {self->profile,    self->ends,   self->detectors, self->pairs,
                         self->ring_pairs, self->places, self->centres,   self->sigmas};
  for (gsize i = 0; i < G_N_ELEMENTS(buffers); i++)
    mi_buffer_unref(buffers[i]);
}

static Lines *lines_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                        const MiTof *tof, gsize count) {
  static const MiPetFrameClass klass = {lines_launch, lines_clear};
  Lines *self = mi_pet_frame_new(sizeof *self, &klass, compute, grid, model,
                                 mi_size_product(count, mi_tof_values_per_line(tof)));
  MiPetFrame *frame = &self->frame;
  MiPetSetup *setup = &self->setup;
  *setup = mi_pet_setup(frame, model, tof);
  gsize blocks = (gsize)MAX(setup->max_blocks, 1) * setup->values_per_line;
  frame->n_items = count;
  frame->run = setup->run = MAX(BLOCKS_PER_RUN / blocks, 1);
  frame->room_per_worker = frame->on_cpu ? setup->max_blocks * BYTES_PER_BLOCK : 0;
  g_autofree char *options = mi_pet_options(model, tof->kind);
  self->kernel = mi_kernel_get(compute, "pet/lines.cl", "project_lines", options);
  self->profile = mi_pet_profile_new(frame, model);
  return self;
}

MiOperator *mi_pet_lines_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                             const MiLines *lines) {
  Lines *self = lines_new(compute, grid, model, &lines->tof, lines->count);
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

MiOperator *mi_pet_ring_lines_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                                  const MiRingLines *lines) {
  Lines *self = lines_new(compute, grid, model, &lines->tof,
                          mi_size_product(lines->n_chords, lines->n_ring_pairs));
  self->setup.ring_stride = lines->ring_stride;
  self->setup.n_ring_pairs = lines->n_ring_pairs;
  self->detectors = mi_pet_upload(compute, lines->detectors, lines->n_detectors, 3 * sizeof(float));
  self->pairs = mi_pet_upload(compute, lines->chords, lines->n_chords, 2 * sizeof(guint32));
  self->ring_pairs =
      mi_pet_upload(compute, lines->ring_pairs, lines->n_ring_pairs, 2 * sizeof(guint16));
  return &self->frame.parent;
}
