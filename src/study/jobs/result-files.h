// A result on disk: its image or time frames, a refined box as NAME_box, and the record.
#pragma once

#include "study/result.h"

// Fails before the work where the result of `scan` could not be saved as `path`.
gboolean mi_result_check_path(const MiScan *scan, const char *path, GError **error);
// Writes all of the files or none. The volumes must be finished ones.
gboolean mi_result_save(const MiResult *result, const char *path, GError **error);
char *mi_result_box_path(const char *path);
// Adds the grid, the statistics of a single volume, and the unit.
void mi_result_describe(const MiResult *result, MiFacts *facts);
