// Projections that owe nothing to a projector.
#pragma once

#include "base/array.h"
#include "base/phantom.h"
#include "ct/geometry.h"

// float32 [view][row][column]: the mean of four exact line integrals through each pixel.
MiArray *mi_ct_simulate(const MiPhantom *phantom, const MiCtGeometry *geometry, GError **error);
