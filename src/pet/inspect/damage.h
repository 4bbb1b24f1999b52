// Faults put into simulated data on purpose, to show and to test the findings.
#pragma once

#include "pet/histogram.h"

// By id.
typedef struct {
  const MiScanner *scanner;
  float *efficiency;
  guint32 *wiring; // the detector whose hits are recorded under this id
} MiDamage;

// None yet. The scanner is borrowed.
MiDamage *mi_damage_new(const MiScanner *scanner);
void mi_damage_free(MiDamage *damage);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiDamage, mi_damage_free)

// A block here is all layers of these rings.
typedef struct {
  int index; // around the ring
  int first_ring, rings;
} MiBlock;

void mi_damage_scale_block(MiDamage *damage, MiBlock block, float efficiency);
// `b` has as many rings as `a`. Given the same block twice, this reverses it.
void mi_damage_swap_blocks(MiDamage *damage, MiBlock a, MiBlock b);

// A Poisson draw of what the damaged scanner records where a sound one expects `expected`.
MiHistogram *mi_damage_record(const MiDamage *damage, const MiHistogram *expected,
                              const MiBinning *binning, guint64 seed, GError **error);
