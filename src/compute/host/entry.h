// How a kernel that was compiled as C is found and called. generate.py writes the tables.
#pragma once

#include <stddef.h>

// A floating-point argument, for kernels in either precision.
typedef struct {
  float rounded;
  double exact;
} MiReal;

typedef struct {
  const char *file, *name;
  size_t n_arguments;
  // Runs the work-items `first` to `end - 1` of a range, counted along its first axis first.
  void (*run)(const void *const *arguments, const size_t range[3], size_t first, size_t end);
} MiHostKernel;

// Each ends with NULL, and holds one array for each file, which ends with a NULL name.
extern const MiHostKernel *const mi_host_kernels_float[], *const mi_host_kernels_double[];
