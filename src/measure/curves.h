// Time-activity curves: what a region finds in each frame of a dynamic image.
#pragma once

#include "measure/measurement.h"

// `frames` are of MiFrameImage. Lines get no curve.
void mi_measurement_add_curve(MiMeasurement *measurement, const GArray *frames);

// Each region's mean against the middle of the frame. NULL where no MiMeasurement has a curve.
MiPlot *mi_curves_plot_new(const GPtrArray *measurements);

static inline double mi_time_span_middle(MiTimeSpan span) {
  return (span.start + span.end) / 2;
}
