// Objects made of simple solids. Their line integrals are exact, so simulated data owe nothing to
// the projector that reconstructs them.
#pragma once

#include "base/image.h"

typedef enum {
  MI_SOLID_ELLIPSOID,
  MI_SOLID_CYLINDER, // elliptic, along z
  MI_SOLID_BOX,
} MiSolidKind;

typedef struct {
  MiSolidKind kind;
  double value; // added to whatever else is there; negative for a hole
  double centre[3];
  double half_size[3];
  double turn; // about z, from +x towards +y
} MiSolid;

typedef struct {
  const MiSolid *solids;
  guint count;
} MiPhantom;

// The part of the segment inside the solid, as fractions of the way from `start` to `end`.
gboolean mi_solid_clip(const MiSolid *solid, const double start[3], const double end[3],
                       double *enter, double *leave);

double mi_phantom_value(const MiPhantom *phantom, const double position[3]);
// In value times mm.
double mi_phantom_integral(const MiPhantom *phantom, const double start[3], const double end[3]);
// Each voxel is the mean of `samples`³ points.
MiImage *mi_phantom_draw(const MiPhantom *phantom, const MiGrid *grid, int samples, GError **error);
