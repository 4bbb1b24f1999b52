// Puts the lines that can meet the image on the device, in an order that keeps their voxels in the
// cache.
#pragma once

#include "operators/pet/base.h"

// Fills `input`, which the caller then owns, and sets how many lines the projector keeps. They come
// by main axis, and `per_axis` (may be NULL) receives the three counts.
// Notices Stop. Fails the context on a detector id that is out of range.
void mi_pet_order_lines(MiPetBase *projector, const MiPetModel *model, const MiLines *lines,
                        MiPetInput *input, gsize per_axis[3]);

// The input is held, and room for sorting passes.
MiPetMemory mi_pet_order_memory(const MiLines *lines);
