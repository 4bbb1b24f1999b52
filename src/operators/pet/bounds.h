// A quick test of whether a line can have any weight in the image. It errs on the side of yes.
#pragma once

#include "operators/pet/model.h"

// A box, in millimetres.
typedef struct {
  float low[3], high[3];
} MiPetBounds;

// A part of a line, in fractions of the way from its start to its end.
typedef struct {
  float from, to;
} MiPetStretch;

// A line that misses this has no weight.
MiPetBounds mi_pet_bounds(const MiPetSetup *setup);

static inline gboolean mi_pet_stretch_is_empty(MiPetStretch stretch) {
  return !(stretch.from <= stretch.to);
}

// The part of `stretch` in which start + fraction · span lies from `low` to `high`. A span of 0
// divides into infinities of the right signs.
static inline MiPetStretch mi_pet_narrow(MiPetStretch stretch, float start, float span, float low,
                                         float high) {
  float per_span = 1 / span, a = (low - start) * per_span, b = (high - start) * per_span;
  float from = MIN(a, b), to = MAX(a, b);
  return (MiPetStretch){MAX(from, stretch.from), MIN(to, stretch.to)};
}

// The chords and the ring pairs of which some line may meet the bounds, as guint32 indices.
typedef struct {
  GArray *chords, *ring_pairs;
} MiPetKept;

MiPetKept mi_pet_keep_rings(const MiRingLines *lines, const MiPetBounds *bounds);
void mi_pet_kept_clear(MiPetKept *kept);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiPetKept, mi_pet_kept_clear)
