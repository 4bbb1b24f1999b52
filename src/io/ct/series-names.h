// Which images of a folder belong together, and in what order.
#pragma once

#include "base/task.h"

typedef enum {
  MI_ROLE_PROJECTION,
  MI_ROLE_FLAT,
  MI_ROLE_DARK,
} MiPictureRole;

// From words in the file's name, such as "flat_003.tif".
MiPictureRole mi_picture_role(const char *path);

// The names of a folder's TIFF and PNG files in natural order: 9 comes before 10. Empty where the
// folder cannot be read.
GPtrArray *mi_series_list(const char *folder);

// These pick from such a list. Their strings are borrowed.
// The names that differ from `member` only in their number.
GPtrArray *mi_series_around(const GPtrArray *names, const char *member);
// The largest series, by preference of projections; all of them where none is numbered.
GPtrArray *mi_series_largest(const GPtrArray *names);
// The names that are `prefix`, a number and a suffix.
GPtrArray *mi_series_with_prefix(const GPtrArray *names, const char *prefix);

// Notes where evenly spaced numbers skip one.
void mi_series_note_gaps(const GPtrArray *series, const MiTask *task);
