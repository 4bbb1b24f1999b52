// A histogram from a scanner with a few faults, to be found.
#pragma once

#include "study/scan.h"

// The `make` of the example "faults".
gboolean mi_make_faults_example(const char *folder, MiSettings *settings, const MiTask *task,
                                GError **error);
