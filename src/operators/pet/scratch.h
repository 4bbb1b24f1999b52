// Working memory that the projectors of one context share. A reconstruction has a projector for
// each subset but runs one at a time, and fresh memory for every pass would cost more in page
// faults than a small subset costs to project.
#pragma once

#include "compute/buffer.h"

typedef struct MiPetScratch MiPetScratch;

typedef enum {
  MI_PET_SCRATCH_IMAGE,
  MI_PET_SCRATCH_SUMS,
  MI_PET_SCRATCH_ROOM,
  MI_PET_N_SCRATCH,
} MiPetScratchUse;

// The memory is freed when the last user has left.
MiPetScratch *mi_pet_scratch_join(MiCompute *compute);
void mi_pet_scratch_leave(MiPetScratch *scratch);

// At least `bytes` of undefined contents, which are the caller's alone until they are given back.
MiBuffer *mi_pet_scratch_take(MiPetScratch *scratch, MiPetScratchUse use, gsize bytes);
// Accepts NULL.
void mi_pet_scratch_give(MiPetScratch *scratch, MiPetScratchUse use, MiBuffer *buffer);
