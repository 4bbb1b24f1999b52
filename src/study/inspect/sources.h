// A study's data, and what they can be compared with, as counts to inspect.
#pragma once

#include "pet/inspect/cut.h"
#include "study/pet/scan.h"
#include "study/volume.h"

// Whether it has data, and a scanner where they need one.
gboolean mi_scan_has_counts(const MiPetScan *scan);
// Whether its data are a sinogram whose bins have merged several lines.
gboolean mi_scan_is_compressed(const MiPetScan *scan);
// Whether both give the same counts. Either may be NULL.
gboolean mi_scan_same_counts(const MiPetScan *a, const MiPetScan *b);
MiCounts *mi_scan_counts(const MiPetScan *scan, const MiTask *task, GError **error);

// Another data file of the same scanner. `factor` receives what scales it to the total of `like`.
MiCounts *mi_counts_read_other(const char *path, const MiPetScan *scan, const MiCounts *like,
                               double *factor, const MiTask *task, GError **error);

// What the study's model expects of an image. Use it where the context lives.
typedef struct {
  MiCounts *counts;
  const MiPetScan *scan;
  MiGrid grid;
  MiBuffer *image;
} MiExpectation;

// The scan is borrowed.
MiExpectation *mi_expectation_new(const MiPetScan *scan, const MiVolume *volume,
                                  MiCompute *compute);
void mi_expectation_free(MiExpectation *expectation);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiExpectation, mi_expectation_free)
