// A CT study with its files read.
#pragma once

#include "ct/axis.h"
#include "io/ct/ct-file.h"
#include "operators/ct/projector.h"
#include "study/scan.h"

// Geometries and projections are upright: where the rotation axis runs sideways in the files, their
// rows are columns here, and the other way round.
typedef struct {
  MiScan base;
  MiCtFile *data;      // the file with the projections, or NULL
  MiCtFile *described; // the file that speaks of the geometry, or NULL
  gboolean intensities, has_flat;
  gboolean sideways;

  MiArray *projections;    // float32 line integrals, binned and cropped; or NULL
  MiCtGeometry *geometry;  // theirs; NULL until enough is known
  char *geometry_missing;  // a sentence; where only the detector's size is, `geometry` has a guess
  MiCtGeometry *whole;     // before binning and cropping
  MiDetectorWindow window; // on `whole`
  int view_step;           // every how many views of the files one is used
  MiCtAxis axis;           // on `whole`, at its middle row
  double source_detector;  // 0 where only its ratio to the pixel size is known

  gboolean is_refined;
  MiGrid fine;
  gboolean projector_stands_in; // for the default one, which the plain back end lacks
} MiCtScan;

// NULL where `scan` is NULL or of another modality.
const MiCtScan *mi_ct_scan_from(const MiScan *scan);

// The scan's geometry as it would be with another axis.
MiCtGeometry *mi_ct_scan_move_axis(const MiCtScan *scan, const MiCtAxis *axis);
// A pixel of `geometry` as a pixel of `whole`, along one side.
static inline double mi_ct_scan_whole_pixel(const MiCtScan *scan, int side, double pixel) {
  return scan->window.first[side] + (pixel + 0.5) * scan->window.bin[side] - 0.5;
}

// The chosen projector, changed where `grid` or the device rules it out.
MiCtModel mi_ct_scan_model(const MiCtScan *scan, const MiGrid *grid, MiCompute *compute,
                           const MiTask *task);
// The matrices of `geometry`, for images that lie as they do in the files.
gboolean mi_ct_scan_save_geometry(const MiCtScan *scan, const char *path, GError **error);
