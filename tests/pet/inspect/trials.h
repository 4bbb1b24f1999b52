// Seeded trials of the findings: a random object in one of several scanners, with a known fault.
#pragma once

#include "pet/inspect/damage.h"
#include "pet/inspect/findings.h"
#include "support/testing.h"

typedef enum {
  MI_TRIAL_FLAT_BLOCKS,
  MI_TRIAL_SMALL_DOI,
  MI_TRIAL_GAPS,
  MI_TRIAL_DOI,
  MI_N_TRIAL_SCANNERS,
} MiTrialScanner;

typedef enum {
  MI_TRIAL_CLEAN,
  MI_TRIAL_DEAD_CRYSTAL,
  MI_TRIAL_WEAK_CRYSTAL,
  MI_TRIAL_HOT_CRYSTAL,
  MI_TRIAL_WEAK_BLOCK,
  MI_TRIAL_SWAPPED_BLOCKS,
  MI_TRIAL_REVERSED_BLOCK,
  MI_TRIAL_DEAD_BLOCK,
  MI_TRIAL_WEAK_RING,
  MI_N_TRIAL_FAULTS,
} MiTrialFault;

typedef struct {
  const char *name;
  MiFindingKind kind;
  MiPart part;
  float efficiency;
} MiTrialFaultInfo;

extern const MiTrialFaultInfo mi_trial_faults[MI_N_TRIAL_FAULTS];

MiBinning *mi_trial_binning(MiTrialScanner which);

// The expected counts of an off-centre body with hot spots, attenuation and randoms, which is often
// shorter than the scanner.
MiHistogram *mi_trial_object(const MiBinning *binning, double counts_per_detector, guint64 seed);

MiFindings *mi_trial_findings(MiHistogram *histogram, MiBinning *binning);

// That fault, anywhere in the scanner.
MiDamage *mi_trial_damage(const MiScanner *scanner, MiTrialFault fault, MiRandom *random);
// Whether the findings name exactly that fault, with exactly its detectors, and no other. What was
// put in and what was found is appended to `complaint`.
gboolean mi_trial_judge(const MiFindings *findings, const MiDamage *damage, MiTrialFault fault,
                        GString *complaint);

// Both, with a Poisson draw from `expected` in between.
gboolean mi_trial_run(MiBinning *binning, const MiHistogram *expected, MiTrialFault fault,
                      guint64 seed, GString *complaint);
