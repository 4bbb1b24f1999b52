// A prior is a kernel in kernels/solvers/priors and a row in the table of priors.c.
#pragma once

#include "solvers/solver.h"

typedef struct MiPrior MiPrior;

struct MiPrior {
  MiChoice choice;
  const char *kernel;   // the file
  double strength[2];   // at beta = 1, by MiNoise; 0 where the prior does not serve
  guint later_passes;   // runs of the kernel after the first
  guint n_fields;       // images that the passes hand on
  gboolean keeps_state; // the fields carry over from one evaluation to the next
  gboolean has_energy;  // otherwise its slope is not the gradient of anything
  gboolean has_edge;    // it reads --edge
  gboolean anatomical;
  const MiSetting *shape; // a number or choice of its own; may be NULL
  gboolean is_dual;       // its slope comes from a dual variable, whose step is `shape`
  const MiPrior *dual;    // its form for a primal-dual algorithm; may be NULL
};

// What the settings say of a prior.
typedef struct {
  double strength; // beta times the prior's own
  double edge;
  double shape;
} MiPriorTuning;

// The priors that serve this kind of noise. NULL past the last.
const MiPrior *mi_prior_at(MiNoise noise, guint index);

const MiSetting *mi_setting_prior(MiNoise noise, MiPriorUse use);
// What that setting names. NULL for "none".
const MiPrior *mi_prior_named(const MiSettings *settings, MiNoise noise, MiPriorUse use);

void mi_prior_list_settings(GPtrArray *list, const MiPrior *prior, MiNoise noise);
MiPriorTuning mi_prior_tuning(const MiPrior *prior, const MiSettings *settings, MiNoise noise);
