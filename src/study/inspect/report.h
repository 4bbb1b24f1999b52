// The findings as a PDF, with the pictures that show them.
#pragma once

#include "pet/inspect/findings.h"

// `data` is the inspected file.
gboolean mi_report_write(const char *path, const MiFindings *findings, const MiCounts *counts,
                         const char *data, const MiTask *task, GError **error);
