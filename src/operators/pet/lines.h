// The projector that takes one line at a time, and so serves every model and geometry.
#pragma once

#include "operators/pet/frame.h"

// The buffers are those of Lines in kernels/pet/lines.h.
typedef struct {
  MiPetFrame frame;
  MiKernel *kernel;
  MiPetSetup setup;
  MiBuffer *profile;
  MiBuffer *ends, *detectors, *pairs, *ring_pairs, *places, *centres, *sigmas;
} MiPetLines;

#define MI_PET_LINES_ARGUMENTS(self) \
  MI_STRUCT((self)->setup), MI_BUFFER((self)->profile), MI_BUFFER((self)->ends), \
      MI_BUFFER((self)->detectors), MI_BUFFER((self)->pairs), MI_BUFFER((self)->ring_pairs), \
      MI_BUFFER((self)->places), MI_BUFFER((self)->centres), MI_BUFFER((self)->sigmas)

// `size` zeroed bytes that start with a projector, which still lacks its lines.
gpointer mi_pet_lines_start(gsize size, const MiPetFrameClass *klass, MiCompute *compute,
                            const MiGrid *grid, const MiPetModel *model, const MiTof *tof,
                            gsize count);

extern const MiPetFrameClass mi_pet_lines_class;

// For a projector that builds on this one.
void mi_pet_lines_clear(MiPetFrame *frame);
