#include "atomic.h"
#include "ct/lanes.h"

// What is to be scattered for `value`, in the units of atomic.h.
#if LANES == 1
#define to_scatter in_units
#else
#define to_scatter(units, value) (value)
#endif

// table[i] += value. In the CPU shape a work-item has its part of the table to itself.
INLINE void scatter(global Sum *table, intv i, floatv value) {
#if LANES == 1
  if (value != 0)
    add_to_sum(table + i, value);
#else
  table[i.s0] += value.s0;
  table[i.s1] += value.s1;
  table[i.s2] += value.s2;
  table[i.s3] += value.s3;
  table[i.s4] += value.s4;
  table[i.s5] += value.s5;
  table[i.s6] += value.s6;
  table[i.s7] += value.s7;
#endif
}
