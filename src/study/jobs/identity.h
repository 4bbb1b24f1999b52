// All that the result of a scan depends on: the settings that take effect, and the contents of the
// files that were read. Where those files lie, and the device, are no part of it.
#pragma once

#include "study/scan.h"

// For a scan from mi_scan_load(). It reads every input once more.
json_t *mi_identity_of(const MiScan *scan, GError **error);

// A sentence on the first difference, or NULL where there is none. `other` may come from any file.
// `ignored` is a setting that may differ, or NULL.
char *mi_identity_compare(const json_t *other, const json_t *own, const MiSetting *ignored);
