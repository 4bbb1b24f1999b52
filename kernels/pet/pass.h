// One kernel serves three passes. With `image` alone it projects into `projected`. With `sums`
// alone it back-projects `given`. With both it is the ratio pass, and `given` holds the counts.
#include "pet/setup.h"

#define PASS_ARGUMENTS \
  global const float *image, global float *sums, global float *projected, \
      global const float *given, global const float *factors, global const float *background

typedef struct {
  global const float *image;
  global float *sums, *projected;
  global const float *given, *factors, *background;
} Pass;

#define THE_PASS \
  { image, sums, projected, given, factors, background }

// Stores the projection of value `i`, and returns what is to be back-projected for it.
static inline float exchange(const Pass *pass, ulong i, float projection) {
  if (!pass->image)
    return pass->given[i];
  float factor = pass->factors ? pass->factors[i] : 1;
  float mean = factor * projection + (pass->background ? pass->background[i] : 0);
  pass->projected[i] = mean;
  return pass->sums && mean > 1e-35f ? factor * (pass->given ? pass->given[i] : 1) / mean : 0;
}

// On a CPU each work-item back-projects into an image of its own, and needs no atomic additions.
static inline void take_own_sums(Pass *pass, const MiPetBox *box) {
  if (pass->sums)
    pass->sums += get_global_id(0) * (ulong)box->length;
}
