// The objects that PET examples and simulations are made from.
#pragma once

#include "base/phantom.h"

#define MI_PET_PHANTOM_MAX_SOLIDS 48
#define MI_NEMA_SPHERES 6

typedef enum {
  MI_PET_PHANTOM_HEAD, // no symmetry
  MI_PET_PHANTOM_NEMA, // after the NEMA NU 2 image quality phantom: background 1, spheres 4
  MI_PET_PHANTOM_CYLINDER,
} MiPetPhantomKind;

typedef struct {
  MiPhantom activity;
  MiPhantom attenuation;  // in 1/mm
  const MiSolid *spheres; // the NEMA phantom's, smallest first, within `activity`; otherwise NULL
  MiSolid solids[MI_PET_PHANTOM_MAX_SOLIDS];
} MiPetPhantom;

// Life-size where that fits the cylinder of `radius` and `length` about the origin, and shrunk to
// fit otherwise. For g_free().
MiPetPhantom *mi_pet_phantom_new(MiPetPhantomKind kind, double radius, double length);
