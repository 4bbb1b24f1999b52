// Projection along any lines, one at a time. The build defines SIDDON, JOSEPH or TUBE, which
// chooses the model.
#include "pet/joseph.h"
#include "pet/pass.h"
#include "pet/siddon.h"
#include "pet/tube.h"

#if defined(SIDDON)
#define trace trace_siddon
#elif defined(JOSEPH)
#define trace trace_joseph
#else
#define trace trace_tube
#endif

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
  return (Line){(a + b) * 0.5f - AS_VECTOR(float3, setup->box.centre), b - a};
}

INLINE Arrival load_arrival(const MiPetSetup *setup, const Lines *lines, ulong i, int bin) {
  float centre = (bin - (setup->values_per_line - 1) * 0.5f) * setup->timing.bin_width;
  return (Arrival){centre + (lines->centres ? lines->centres[i] : 0),
                   lines->sigmas ? lines->sigmas[i] : setup->timing.sigma};
}

// `list` has room for the blocks of one line.
INLINE void project_value(const MiPetSetup *setup, const Pass *pass, Line line, Arrival arrival,
                          ulong value, global const float *profile, global float *list) {
  if (!pass->image && pass->given[value] == 0)
    return;
#ifndef TOF_NONE
  if (!(arrival.sigma > 0 && fabs(arrival.centre) + arrival.sigma < INFINITY))
    line.span = 0;
#endif
  Sink sink = {pass->image};
#ifdef SHAPE_CPU
  sink.weights = (global float4 *)list;
  sink.offsets = (global uint *)(sink.weights + setup->max_blocks);
  expect_exchange(pass, value);
  trace(&sink, setup, line, arrival, profile);
  float back = exchange(pass, value, projection(&sink));
  if (back != 0)
    scatter(&sink, pass->sums, back);
#else
  if (pass->image)
    trace(&sink, setup, line, arrival, profile);
  sink.sums = pass->sums;
  sink.value = exchange(pass, value, sink.sum);
  if (sink.value != 0)
    trace(&sink, setup, line, arrival, profile);
#endif
}

INLINE void project_line(const MiPetSetup *setup, const Pass *pass, const Lines *lines, ulong i,
                         global const float *profile, global float *list) {
  Line line = load_line(setup, lines, i);
  ulong first_value = (lines->places ? lines->places[i] : i) * setup->values_per_line;
  for (int bin = 0; bin < setup->values_per_line; bin++)
    project_value(setup, pass, line, load_arrival(setup, lines, i, bin), first_value + bin, profile,
                  list);
}

#define LINES_ARGUMENTS \
  MiPetSetup setup, global const float *profile, global const float *ends, \
      global const float *detectors, global const uint *pairs, global const ushort *ring_pairs, \
      global const uint *places, global const float *centres, global const float *sigmas

#define THE_LINES \
  { ends, detectors, pairs, ring_pairs, places, centres, sigmas }

// The items that this CPU work-item takes from a batch.
#define EACH_OWN_ITEM(i, first, end, run) \
  for (ulong start = first + get_global_id(0) * run; start < end; \
       start += get_global_size(0) * run) \
    for (ulong i = start; i < start + run && i < end; i++)
