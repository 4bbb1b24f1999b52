// Transverse, coronal and sagittal slices through the document's crosshair.
//
// Signals:
//   stroke (const MiStroke *stroke)   the primary button is pressed, dragged or released
//   draw-overlay (cairo_t *cr, const MiSliceFrame *slice)
#pragma once

#include "app/document.h"
#include "measure/slice.h"
#include "render/plane-view.h"

#define MI_TYPE_SLICES (mi_slices_get_type())
G_DECLARE_FINAL_TYPE(MiSlices, mi_slices, MI, SLICES, GtkWidget)

// One slice as it is on the screen.
typedef struct {
  MiFrame frame;
  int normal;
  double position; // along the normal; NAN in a projection, which shows every depth
  double thickness;
} MiSliceFrame;

typedef enum {
  MI_STROKE_PRESSED,
  MI_STROKE_MOVED,
  MI_STROKE_RELEASED, // only after it has moved
} MiStrokePhase;

typedef struct {
  MiStrokePhase phase;
  MiSliceFrame slice;
  double start[3], end[3]; // in the middle of the slice
} MiStroke;

typedef struct {
  int only; // the normal of the one slice to show, or -1
  gboolean projects, has_crosshair;
} MiSliceOptions;

MiSlices *mi_slices_new(MiDocument *document, MiShading *shading);
MiPlaneView *mi_slices_get_view(MiSlices *self, int normal);
void mi_slices_set_options(MiSlices *self, MiSliceOptions options);

// Either may be NULL. A NULL `shading` is that given at first. Call it again when a forming volume
// has new values.
void mi_slices_show(MiSlices *self, MiVolume *volume, MiVolume *detail, MiShading *shading);
// Instead: an empty grid.
void mi_slices_show_outline(MiSlices *self, const MiGrid *grid);
// Blends another volume in, or none.
void mi_slices_fuse(MiSlices *self, MiVolume *volume, MiShading *shading, double opacity);

void mi_slices_redraw(MiSlices *self);
