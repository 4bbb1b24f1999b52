// The items of a tiled projector that one device works on.
#pragma once

#include "operators/stream/plan.h"

// Whole vectors in the computer's memory. A forward projection has `image` and `projected`, a back
// projection has `given` and `sums`, and a ratio pass has the terms of MiRatioTerms besides.
typedef struct {
  const float *image, *given, *factors, *background;
  float *projected, *sums;
} MiStreamPass;

typedef struct {
  MiCompute *member;
  const MiTiling *tiling;
  MiSpan items;
  MiPlan plan;
  GPtrArray *kept; // the first tiles, as many as the device has room to keep
} MiPortion;

void mi_portion_init(MiPortion *portion, MiCompute *member, const MiTiling *tiling, MiSpan items);
void mi_portion_clear(MiPortion *portion);

// A ratio pass needs the whole image in one slab.
gboolean mi_portion_can_run(const MiPortion *portion, const MiStreamPass *pass);
// Writes its items of `projected`, and all of `sums` from its items alone. FALSE where it finds
// that it cannot run the pass after all.
gboolean mi_portion_run(MiPortion *portion, const MiStreamPass *pass);
