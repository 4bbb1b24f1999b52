// Writes the operator that a reconstruction uses as a sparse matrix.
#pragma once

#include "study/matrix/system.h"
#include "study/scan.h"

// The number of subsets that `subset` chooses from.
int mi_matrix_count_subsets(const MiScan *scan);

// `subset` counts from 0 in the order of the visits, or is MI_ALL_SUBSETS. A matrix that is too
// large is refused before it is computed. Adds its sizes to `facts`, which may be NULL. Call it
// where the context lives; it hands over the context's failure.
gboolean mi_matrix_export(const MiScan *scan, int subset, const char *path, MiFacts *facts,
                          MiCompute *compute, const MiTask *task, GError **error);
