// A detector's fan is all the lines that end in it. Values here are counts, divided by the quantum,
// and leave out masked detectors.
#pragma once

#include "draw/plane.h"
#include "pet/inspect/counts.h"

typedef struct {
  MiBinning *binning;
  double quantum;
  double *totals; // by id
  // Each fan by the position of the other end, in sectors that are 1 wide where memory allows.
  int sectors, sector_width;
  float *by_sector;  // [id][sector]
  float *by_ring;    // [id][ring of the other end]
  double in_fillers; // the counts in the bins that break the minimum separation
} MiFans;

MiFans *mi_fans_new(const MiCounts *counts, const MiTask *task, GError **error);
void mi_fans_free(MiFans *fans);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiFans, mi_fans_free)

// The ids of the crystals that are switched off.
GArray *mi_masked_detectors(const MiScanner *scanner);

// One layer of `values` (by id), as ring against position, with gaps and masked detectors marked.
MiPlane *mi_detector_map(const MiScanner *scanner, const float *values, int layer);
