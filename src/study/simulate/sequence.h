// A run as numbered pictures, for slides or a film.
#pragma once

#include "study/result.h"
#include "study/simulate/panels.h"

// Writes frame-0001.png and so on into `folder`, which is made if need be: one for each of `kept`,
// all with the window of the last, and beside it the error where `truth` is not NULL. The frames of
// an earlier, longer sequence are refused, since they would pass for part of this one.
gboolean mi_sequence_write(const char *folder, const GArray *kept, const MiImage *truth,
                           MiSlicePlace place, const MiTask *task, GError **error);

// A copy of the result's kept iterations, followed by its finished image where that is not among
// them.
GArray *mi_sequence_of(const MiResult *result);
