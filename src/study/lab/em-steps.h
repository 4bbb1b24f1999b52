// MLEM on a PET scan, with each term of its update laid open:
//   x′ = x · Aᵀ(y / (A x + b)) / Aᵀ1
#pragma once

#include "draw/plane.h"
#include "study/scan.h"

typedef enum {
  MI_EM_ESTIMATE,
  MI_EM_FORWARD,
  MI_EM_MEASURED,
  MI_EM_RATIO,
  MI_EM_CORRECTION, // the back-projected ratio over the sensitivity
  MI_EM_UPDATE,
  MI_N_EM_TERMS,
} MiEmTerm;

typedef struct MiEmSteps MiEmSteps;

// Does no long work. The error says why the scan, which may be NULL, cannot be stepped. The study's
// algorithm, subsets and prior play no part.
MiEmSteps *mi_em_steps_new(MiScan *scan, GError **error);
MiEmSteps *mi_em_steps_ref(MiEmSteps *steps);
void mi_em_steps_unref(MiEmSteps *steps);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiEmSteps, mi_em_steps_unref)

// These run where the context lives, and hand over its failure.

// Works out the update that follows `done` earlier ones. Going back starts again from the first.
gboolean mi_em_steps_seek(MiEmSteps *steps, guint done, MiCompute *compute, GError **error);
// New pictures of that update's terms: a slice of the images, and its sinograms (slab.h). The
// sinograms stay NULL where the lines are free coordinates. The caller releases them in any case.
gboolean mi_em_steps_draw(MiEmSteps *steps, int slice, MiPlane *planes[MI_N_EM_TERMS],
                          GError **error);
