// Projection along any lines, one at a time. The build defines SIDDON, JOSEPH or TUBE, which
// chooses the model.
#include "pet/input.h"
#include "pet/pass.h"
#include "pet/trace.h"
#include "pet/tube.h"

#if defined(SIDDON)
#define trace trace_siddon
#elif defined(JOSEPH)
#define trace trace_joseph
#else
#define trace trace_tube
#endif

// `list` has room for the blocks of one line.
INLINE void project_value(const MiPetSetup *setup, const Pass *pass, Line line, Arrival arrival,
                          ulong value, global const float *profile, global float *list) {
  if (!pass->image && pass->given[value] == 0)
    return;
  if (!is_usable(arrival))
    line.span = 0;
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
  sink.sums = (global Sum *)pass->sums;
  sink.value = in_units(pass->units, exchange(pass, value, sink.sum));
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

// `kept_chords` lists those of ring lines that are not skipped.
#define FRAME_ARGUMENTS \
  ulong first, ulong end, MiPetSetup setup, PASS_ARGUMENTS, LINES_ARGUMENTS, global float *room, \
      global const uint *kept_chords

// The items that this CPU work-item takes from a batch.
#define EACH_OWN_ITEM(i, first, end, run) \
  for (ulong start = first + get_global_id(0) * run; start < end; \
       start += get_global_size(0) * run) \
    for (ulong i = start; i < start + run && i < end; i++)
