// A whole reconstruction in one call, for those who need not watch it form.
#pragma once

#include "study/result.h"
#include "study/scan.h"

// With its kept iterations and, where the scan has a truth, its errors. Call it where the context
// lives.
MiResult *mi_trial_run(MiScan *scan, const char *title, MiCompute *compute, const MiTask *task,
                       GError **error);
