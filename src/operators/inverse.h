// An analytic reconstruction, built up in parts so that it can be watched and stopped.
#pragma once

#include "operators/operator.h"

typedef enum {
  MI_WINDOW_RAMP,
  MI_WINDOW_SHEPP_LOGAN,
  MI_WINDOW_COSINE,
  MI_WINDOW_HAMMING,
  MI_WINDOW_HANN,
  MI_WINDOW_NONE, // no filter at all: the plain back-projection, for teaching
} MiRampWindow;

typedef struct {
  MiRampWindow window;
  double cutoff; // as a share of the Nyquist frequency, up to 1
} MiRampFilter;

typedef struct MiInverse MiInverse;

struct MiInverse {
  guint n_parts;
  // Adds one part to `image`. All parts added to zeros give the reconstruction.
  void (*add_part)(MiInverse *self, MiBuffer *image, guint part);
  void (*free)(MiInverse *self);
};

static inline void mi_inverse_free(MiInverse *inverse) {
  inverse->free(inverse);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiInverse, mi_inverse_free)
