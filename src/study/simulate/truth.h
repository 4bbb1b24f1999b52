// How far reconstructions are from a known truth.
#pragma once

#include "draw/plot.h"
#include "study/result.h"

// 100 ‖image − truth‖ / ‖truth‖, for images on one grid. NAN where the truth is all zero.
double mi_image_error(const MiImage *image, const MiImage *truth);

// The error against iteration of those `results` that have a truth; NULL where none has.
MiPlot *mi_results_plot_error(const GPtrArray *results);
