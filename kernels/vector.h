// Element-wise kernels and sums, for MI_MAP and MI_SUM of src/compute/vector.h. Their arguments
// are those after MAP_ARGUMENTS or SUM_ARGUMENTS:
//
//   kernel void twice(MAP_ARGUMENTS, global real *x) { MAP(i) x[i] *= 2; }
//   kernel void squares(SUM_ARGUMENTS, global const real *x) { SUM(i, x[i] * x[i]); }
#include "real.h"

#define MAP_ARGUMENTS ulong n_elements
#define SUM_ARGUMENTS ulong n_elements, global real *partials

#ifdef SHAPE_CPU

// A work-item walks a contiguous run, which the compiler vectorises.
#define CPU_RUN 4096
#define MAP(i) \
  for (ulong i = get_global_id(0) * CPU_RUN, run_end = min(i + CPU_RUN, n_elements); i < run_end; \
       i++)

#ifdef ON_HOST

#define SUM(i, term) \
  double partial = 0; \
  MAP(i) partial += (term); \
  partials[get_global_id(0)] = partial

#else

// Terms go through an array, since a float sum in a loop may not be reordered into vectors.
#define SUM(i, term) \
  float terms[CPU_RUN]; \
  int n_terms = 0; \
  MAP(i) terms[n_terms++] = (term); \
  while (n_terms % 16 != 0) \
    terms[n_terms++] = 0; \
  partials[get_global_id(0)] = sum_run(terms, n_terms / 16)

// Compensated (Kahan) summation in 16 lanes.
static float sum_run(const float *terms, int n_vectors) {
  float16 sum = 0, lost = 0;
  for (int v = 0; v < n_vectors; v++) {
    float16 term = vload16(v, terms) - lost, next = sum + term;
    lost = (next - sum) - term;
    sum = next;
  }
  float8 eight = sum.lo + sum.hi;
  float4 four = eight.lo + eight.hi;
  return (four.x + four.y) + (four.z + four.w);
}

#endif

#else

// Neighbouring work-items touch neighbouring elements.
#define MAP(i) for (ulong i = get_global_id(0); i < n_elements; i += get_global_size(0))

#define SUM(i, term) \
  float partial = 0; \
  MAP(i) partial += (term); \
  partials[get_global_id(0)] = partial

#endif
