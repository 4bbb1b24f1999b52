// What all PET projectors do about their own kernel: pad the image, launch the kernel in batches,
// and add up the back-projections.
#pragma once

#include "../../../kernels/pet/setup.h"
#include "compute/batches.h"
#include "operators/pet/rules.h"

// As in kernels/pet/pass.h.
typedef struct {
  const MiBuffer *image, *sums, *projected, *given, *factors, *background;
} MiPetPass;

#define MI_PET_PASS_ARGUMENTS(pass) \
  MI_BUFFER((pass)->image), MI_BUFFER((pass)->sums), MI_BUFFER((pass)->projected), \
      MI_BUFFER((pass)->given), MI_BUFFER((pass)->factors), MI_BUFFER((pass)->background)

typedef struct MiPetFrame MiPetFrame;

typedef struct {
  // Projects the items `first` to `end` - 1. `room` holds `room_per_worker` bytes for each worker.
  void (*launch)(MiPetFrame *self, const MiPetPass *pass, const MiBuffer *room, MiRange range,
                 gsize first, gsize end);
  void (*clear)(MiPetFrame *self);
  gboolean paired; // on a CPU; see MiPetBox
} MiPetFrameClass;

// The first member of a projector's own struct.
struct MiPetFrame {
  MiOperator parent;
  const MiPetFrameClass *klass;
  MiPetBox box;
  gboolean on_cpu;

  gsize n_items;         // lines or chords
  gsize run;             // items that a CPU worker takes at a time
  gsize room_per_worker; // bytes, for the projector to fill in

  struct MiPetScratch *scratch;
  MiKernel *pad, *unpad;
  MiRange rows, padded_rows;
  MiPace pace[3];
};

// `size` zeroed bytes that start with a frame.
gpointer mi_pet_frame_new(gsize size, const MiPetFrameClass *klass, MiCompute *compute,
                          const MiGrid *grid, const MiPetModel *model, gsize n_values);

// Sets the items, and a run that takes a few milliseconds and divides them evenly among the cores.
// An item costs about as much as `blocks` blocks of kernels/pet/blocks.h.
void mi_pet_frame_divide(MiPetFrame *self, gsize n_items, gsize blocks);

// NULL for NULL.
MiBuffer *mi_pet_upload(MiCompute *compute, const void *source, gsize count, gsize element_size);
