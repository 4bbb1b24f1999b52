// The shapes that the user has drawn, and what they measure in the image on show and in the one it
// is compared with. The numbers follow the images, also while those form.
//
// Signals:
//   changed ()    a marker was added, moved, removed or selected
//   measured ()   there are new numbers
#pragma once

#include "app/image/comparison.h"
#include "app/image/slices.h"
#include "measure/measurement.h"

#define MI_TYPE_MARKERS (mi_markers_get_type())
G_DECLARE_FINAL_TYPE(MiMarkers, mi_markers, MI, MARKERS, GObject)

typedef struct {
  guint number; // from 1
  MiMeasureShape shape;
} MiMarker;

MiMarkers *mi_markers_new(MiDocument *document, MiComparison *comparison);

// Of MiMarker, oldest first.
const GArray *mi_markers_get_all(MiMarkers *self);
// NULL where there is no such marker.
const MiMarker *mi_markers_find(MiMarkers *self, guint number);
MiColour mi_marker_colour(const MiMarker *marker);
// Of MiMeasurement: for each marker, one in each image.
const GPtrArray *mi_markers_get_measurements(MiMarkers *self);

void mi_markers_reshape(MiMarkers *self, guint number, const MiMeasureShape *shape);
void mi_markers_remove(MiMarkers *self, guint number);
// A marker's number, or 0.
guint mi_markers_get_selected(MiMarkers *self);
void mi_markers_select(MiMarkers *self, guint number);

// Draws a new marker of that kind, or moves the one that the stroke grips.
void mi_markers_stroke(MiMarkers *self, MiMeasureKind kind, const MiStroke *stroke);
void mi_markers_draw(MiMarkers *self, cairo_t *cr, const MiSliceFrame *slice);
