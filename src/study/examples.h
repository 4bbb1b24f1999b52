// The built-in examples of every modality.
#pragma once

#include "study/scan.h"

// NULL past the last one.
const MiExample *mi_example_at(guint index);
// The error lists the names that exist.
const MiExample *mi_example_find(const char *name, GError **error);

// Simulates the example into `folder`, or, where that is NULL, into the user's data folder, so that
// a study saved from it keeps working.
MiSettings *mi_example_make(const MiExample *example, const char *folder, const MiTask *task,
                            GError **error);
