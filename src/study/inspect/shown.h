// What a study can show as a sinogram: its counts by kind, its corrections, and the corrected data.
#pragma once

#include "pet/inspect/planes.h"
#include "study/pet/scan.h"

typedef enum {
  MI_SHOW_PROMPTS,
  MI_SHOW_DELAYEDS,
  MI_SHOW_LABELLED_TRUES,
  MI_SHOW_LABELLED_SCATTER,
  MI_SHOW_LABELLED_RANDOMS,
  MI_SHOW_ATTENUATION, // from here on they are computed, and not counted
  MI_SHOW_NORMALISATION,
  MI_SHOW_RANDOMS,
  MI_SHOW_SCATTER,
  MI_SHOW_CORRECTED,
  MI_N_SHOWN,
} MiShown;

const char *mi_shown_label(MiShown shown);
// A sentence on what the values mean.
const char *mi_shown_help(MiShown shown);
gboolean mi_scan_can_show(const MiPetScan *scan, MiShown shown);
gboolean mi_scan_needs_device_for(const MiPetScan *scan, MiShown shown);

// That of the scan's sinogram, or else span 1. The scan needs a scanner.
MiSinogramLayout mi_scan_plane_layout(const MiPetScan *scan);
// Over the planes that hold any of `rings`: the sum of counts, or the mean of factors. `compute`
// may be NULL where no device is needed.
MiPlane *mi_scan_cut_planes(const MiPetScan *scan, MiShown shown, MiRings rings, MiCompute *compute,
                            const MiTask *task, GError **error);
