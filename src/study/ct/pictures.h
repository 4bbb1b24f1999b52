// What the Data page shows of a CT scan. Axes count the pixels of the files, before binning.
#pragma once

#include "draw/plane.h"
#include "study/ct/scan.h"
#include "study/volume.h"

typedef enum {
  MI_CT_PROJECTION, // of one view
  MI_CT_SINOGRAM,   // of one row
  MI_CT_N_CUTS,
} MiCtCut;

// The scan must have projections.
MiPlane *mi_ct_measured_plane(const MiCtScan *scan, MiCtCut cut, int index);

// These run on the worker, and need the scan's geometry too.
// The same cut through the forward projection of `volume` and its refined box `detail` (may be
// NULL), or through the measured values minus that.
MiPlane *mi_ct_forward_plane(const MiCtScan *scan, MiCtCut cut, int index, const MiVolume *volume,
                             const MiVolume *detail, gboolean residual, MiCompute *compute);
// The filtered back-projection of the slice that `row` sees, as it would be with `axis`.
MiPlane *mi_ct_preview_plane(const MiCtScan *scan, const MiCtAxis *axis, int row,
                             MiCompute *compute, GError **error);
// Likewise with any filter, and with only what the first `views` add to it.
MiPlane *mi_ct_partial_plane(const MiCtScan *scan, const MiCtAxis *axis, int row,
                             const MiRampFilter *filter, int views, MiCompute *compute,
                             GError **error);

// How far from the axis the detector is drawn. Matrices do not fix it.
double mi_ct_scan_detector_distance(const MiCtScan *scan);
// From the source, or as far back in a parallel beam, to a pixel of the scan's geometry.
void mi_ct_scan_ray(const MiCtScan *scan, int view, const double pixel[2], double start[3],
                    double end[3]);
