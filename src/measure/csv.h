// Plots and measurements as the contents of CSV files.
#pragma once

#include "measure/measurement.h"

// A column for each series, after a column of its x where that differs from the previous one's.
GBytes *mi_plot_to_csv(const MiPlot *plot);
// A row for each MiMeasurement, or for each frame of its curve.
GBytes *mi_measurements_to_csv(const GPtrArray *measurements);
