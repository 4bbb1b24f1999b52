// Slabs of a CT volume along z. Filtered back-projection computes each voxel by itself, so it can
// be cut anywhere. An iterative method can be cut only at a face that no ray crosses.
#pragma once

#include "study/ct/scan.h"
#include "study/jobs/part.h"

// Sets `first` and `length`, or says why the slabs would depend on each other.
gboolean mi_slab_plan(MiPart *part, const MiCtScan *scan, GError **error);

// The scan of a planned slab, for mi_run_new(). Its grid also has the slices around the slab that
// the post-filter reads.
MiScan *mi_slab_scan(const MiPart *part, const MiCtScan *scan, GError **error);
