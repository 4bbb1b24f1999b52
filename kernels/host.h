// As much of OpenCL C as lets a C compiler take the kernels of vectors, solvers, priors and blurs,
// in their CPU shape. The build defines REAL as float or as double.
#include "compute/host/entry.h"

#include <float.h>
#include <stdlib.h>
#include <tgmath.h>

#define ON_HOST
#define SHAPE_CPU

#define kernel static inline
#define global

typedef REAL real;
typedef unsigned char uchar;
typedef unsigned long ulong;
typedef struct {
  int x, y, z, w;
} int4;

static _Thread_local size_t work_item[3] __attribute__((unused));
#define get_global_id(axis) work_item[axis]

#define DEFINE_EXTREMES(type) \
  static inline type min_##type(type a, type b) { \
    return b < a ? b : a; \
  } \
  static inline type max_##type(type a, type b) { \
    return a < b ? b : a; \
  }
DEFINE_EXTREMES(real)
DEFINE_EXTREMES(int)
DEFINE_EXTREMES(ulong)
#define BY_TYPE(name, a) _Generic(a, int : name##_int, ulong : name##_ulong, default : name##_real)
#define min(a, b) BY_TYPE(min, a)(a, b)
#define max(a, b) BY_TYPE(max, a)(a, b)
#define powr pow

static inline real mix(real a, real b, real share) {
  return a + (b - a) * share;
}

// For the files that src/compute/host/generate.py writes.
#define JOINED(name, type) name##_##type
#define EXPANDED(name, type) JOINED(name, type)
#define WITH_PRECISION(name) EXPANDED(name, REAL)
#define ARGUMENT(type, i) (*(type const *)arguments[i])
#define REAL_ARGUMENT(i) ((real)ARGUMENT(MiReal, i).exact)
#define DEFINE_RUN(name, ...) \
  static void run_##name(const void *const *arguments, const size_t range[3], size_t first, \
                         size_t end) { \
    for (size_t i = first; i < end; i++) { \
      work_item[0] = i % range[0]; \
      work_item[1] = i / range[0] % range[1]; \
      work_item[2] = i / range[0] / range[1]; \
      name(__VA_ARGS__); \
    } \
  }
