// The lines of a projector, as the host hands them over.
#include "pet/tof.h"

// Null pointers stand for what is absent. Lines have `ends`, or `pairs` of `detectors`, which are
// repeated at each of `ring_pairs` if there are such. Line i owns the values of line `places[i]`.
typedef struct {
  global const float *ends, *detectors;
  global const uint *pairs;
  global const ushort *ring_pairs;
  global const uint *places;
  global const float *centres, *sigmas;
} Lines;

INLINE Line load_line(const MiPetSetup *setup, const Lines *lines, ulong i) {
  global const float *start = lines->ends + 6 * i, *end = start + 3;
  if (!lines->ends) {
    uint2 rings = 0;
    if (lines->ring_pairs) {
      ulong pair = i % setup->n_ring_pairs;
      rings = (uint2)(lines->ring_pairs[2 * pair], lines->ring_pairs[2 * pair + 1]);
      i /= setup->n_ring_pairs;
    }
    start = lines->detectors + 3 * (ulong)(lines->pairs[2 * i] + rings.x * setup->ring_stride);
    end = lines->detectors + 3 * (ulong)(lines->pairs[2 * i + 1] + rings.y * setup->ring_stride);
  }
  float3 a = AS_VECTOR(float3, start), b = AS_VECTOR(float3, end);
  return new_line(&setup->box, (a + b) * 0.5f - AS_VECTOR(float3, setup->box.centre), b - a);
}

INLINE Arrival load_arrival(const MiPetSetup *setup, const Lines *lines, ulong i, int bin) {
  float centre = (bin - (setup->values_per_line - 1) * 0.5f) * setup->timing.bin_width;
  return (Arrival){centre + (lines->centres ? lines->centres[i] : 0),
                   lines->sigmas ? lines->sigmas[i] : setup->timing.sigma};
}

#define LINES_ARGUMENTS \
  global const float *ends, global const float *detectors, global const uint *pairs, \
      global const ushort *ring_pairs, global const uint *places, global const float *centres, \
      global const float *sigmas

#define THE_LINES \
  { ends, detectors, pairs, ring_pairs, places, centres, sigmas }
