// Events with free coordinates have no scanner. To show them as sinograms, their lines are extended
// to an imaginary cylinder of detectors, which bins them by angle, offset and axial position.
#pragma once

#include "pet/events.h"

// For a cylinder about the z axis that holds nearly all the hits.
MiBinning *mi_free_ends_binning(const MiEvents *events, GError **error);

// Where the line through `ends` meets that cylinder. FALSE where it misses.
gboolean mi_free_ends_detectors(const MiScanner *scanner, const float ends[6], guint32 ids[2]);
