// Component-based normalisation from the scan of a uniform source. A line's efficiency is
//   e[a] · e[b] · (a factor of its ring pair) · (a factor of its chord's kind)
// where chords of one kind are equally long and start at the same place in a block. Each component
// has a mean of 1, and is 1 where the source gave nothing to measure it with.
#pragma once

#include "base/task.h"
#include "pet/corrections/source.h"

typedef struct {
  MiSource source;
  double counts_per_crystal; // on the lines that were used
  double spread;             // the standard deviation of e
} MiNormaliseReport;

// `delayeds` need not exist.
MiLineValues *mi_normalise(MiLineCounts prompts, MiLineCounts delayeds, MiSourceKind kind,
                           const MiBinning *binning, MiNormaliseReport *report, const MiTask *task,
                           GError **error);
