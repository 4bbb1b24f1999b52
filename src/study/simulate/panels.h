// The pictures that show a simulated study at a glance.
#pragma once

#include "draw/plane.h"
#include "study/scan.h"

typedef enum {
  MI_PANEL_PHANTOM,
  MI_PANEL_IMAGE,
  MI_PANEL_REFERENCE, // the reconstruction that a lesson compares with
  MI_PANEL_ERROR,
  MI_PANEL_SINOGRAM, // this and the next three show the data
  MI_PANEL_STORED,
  MI_PANEL_LAYERS,
  MI_PANEL_MICHELOGRAM,
  MI_PANEL_PLOT, // the error against iteration, which is no plane
  MI_N_PANELS,
} MiPanel;

// In that order, ending with a NULL name.
extern const MiChoice mi_panel_choices[];

static inline gboolean mi_panel_shows_data(MiPanel panel) {
  return panel >= MI_PANEL_SINOGRAM && panel <= MI_PANEL_MICHELOGRAM;
}

// NULL without an error where the scan has no such data.
MiPlane *mi_panel_cut_data(MiPanel panel, const MiScan *scan, GError **error);

typedef struct {
  int normal;
  double position; // in mm along it
} MiSlicePlace;

// A slice of `image`, less that of `truth` for MI_PANEL_ERROR. `look` receives a window that
// follows the truth, so that it holds still while the image changes. `truth` lies on the image's
// grid, and may be NULL for the other panels.
MiPlane *mi_panel_cut_image(MiPanel panel, const MiImage *image, const MiImage *truth,
                            MiSlicePlace place, MiLook *look);
