// A quantity in space, such as activity or attenuation: solids, on top of an image if there is one.
#pragma once

#include "base/phantom.h"

typedef struct {
  GArray *solids; // of MiSolid
  MiImage *image; // may be NULL
} MiMedium;

MiMedium *mi_medium_new(void);
void mi_medium_free(MiMedium *medium);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiMedium, mi_medium_free)

static inline MiPhantom mi_medium_solids(const MiMedium *medium) {
  return (MiPhantom){(const MiSolid *)(gconstpointer)medium->solids->data, medium->solids->len};
}

// The means over the voxels of `grid`, times `factor`.
MiImage *mi_medium_draw(const MiMedium *medium, const MiGrid *grid, double factor, GError **error);

// The line integral of the interpolated image, in value times mm; 0 for a NULL image.
double mi_image_integral(const MiImage *image, const double start[3], const double end[3]);
// The fraction of the way from `start` to `end` at which that integral reaches `amount`.
double mi_image_reach(const MiImage *image, const double start[3], const double end[3],
                      double amount);
