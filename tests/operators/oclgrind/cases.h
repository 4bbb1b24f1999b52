// Tiny jobs that between them run the kernels of the GPU shape. Their sizes fit no work-group.
#pragma once

#include "support/testing.h"

typedef struct {
  const char *name;
  void (*run)(MiCompute *compute);
  gboolean adds_atomically; // it runs with both kinds of atomics
  const char *report;       // what Oclgrind must say of a faulty case; NULL for a sound one
  MiShape shape;            // the GPU's unless given
  gboolean unoptimised;     // once optimised, Oclgrind 21.10 gets wrong values from its kernels
} CheckedCase;

// Ends with a NULL name.
extern const CheckedCase checked_cases[];
