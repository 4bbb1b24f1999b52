// One kernel serves three passes. With `image` alone it projects into `projected`. With `sums`
// alone it back-projects `given`. With both it is the ratio pass, and `given` holds the counts.
#include "atomic.h"
#include "pet/setup.h"

#define PASS_ARGUMENTS \
  global const float *image, global float *sums, global float *projected, \
      global const float *given, global const float *factors, global const float *background

typedef struct {
  global const float *image;
  global float *sums, *projected;
  global const float *given, *factors, *background;
  SumUnits units; // on a GPU, whose sums are those of atomic.h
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

// OpenCL's own prefetch() does nothing on PoCL.
static inline void send_for(global const float *value) {
#if defined(__clang__) && (defined(__x86_64__) || defined(__aarch64__))
  __builtin_prefetch((const void *)(size_t)value);
#endif
}

// Sorted lines own values all over memory, so it pays to send for them early.
static inline void expect_exchange(const Pass *pass, ulong i) {
  global const float *arrays[] = {pass->projected, pass->given, pass->factors, pass->background};
#pragma unroll
  for (int a = 0; a < 4; a++)
    if (arrays[a])
      send_for(arrays[a] + i);
}

// On a CPU each work-item back-projects into an image of its own, and needs no atomic additions.
// Paired images and sums are one buffer.
static inline void take_own_sums(Pass *pass, const MiPetBox *box) {
  if (!pass->sums)
    return;
  pass->sums += get_global_id(0) * (ulong)box->length;
#ifdef PAIRED
  pass->image = pass->image ? pass->sums : 0;
  pass->sums++;
#endif
}
