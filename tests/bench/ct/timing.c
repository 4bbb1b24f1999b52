#include "timing.h"

#include <math.h>

#define ENOUGH_SECONDS 0.4

typedef void (*Pass)(MiOperator *op, MiBuffer *target, const MiBuffer *source);

typedef struct {
  double last, longest;
} Pauses;

static void note_pause(gpointer data) {
  Pauses *pauses = data;
  double now = mi_bench_seconds();
  pauses->longest = MAX(pauses->longest, now - pauses->last);
  pauses->last = now;
}

static double time_pass(Pass pass, MiOperator *op, MiBuffer *target, const MiBuffer *source,
                        Pauses *pauses) {
  double least = INFINITY, total = 0;
  // The first pass builds the kernels, which only a long pass can hide.
  for (int i = 0; (i < 2 && total < 10) || total < ENOUGH_SECONDS; i++) {
    double start = mi_bench_seconds();
    pauses->last = start;
    mi_compute_set_pause_func(op->compute, i > 0 ? note_pause : NULL, pauses);
    pass(op, target, source);
    mi_test_finish(op->compute);
    double seconds = mi_bench_seconds() - start;
    least = MIN(least, seconds);
    total += i > 0 || seconds > 10 ? seconds : 0;
  }
  mi_compute_set_pause_func(op->compute, NULL, NULL);
  return least;
}

PassTimes time_passes(MiOperator *op) {
  g_autoptr(MiBuffer) image = mi_test_random_vector(op->compute, op->domain_length, 1, 0, 1);
  g_autoptr(MiBuffer) data = mi_vector_new(op->compute, op->range_length);
  Pauses pauses = {0};
  double forward = time_pass(mi_operator_forward, op, data, image, &pauses);
  double back = time_pass(mi_operator_adjoint, op, image, data, &pauses);
  return (PassTimes){forward, back, pauses.longest};
}
