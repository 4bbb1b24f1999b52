// What an inspection leaves behind in files.
#pragma once

#include "draw/figure.h"
#include "io/json.h"
#include "pet/inspect/findings.h"

// An array with an object for each finding.
json_t *mi_findings_to_json(const MiFindings *findings);

// Whether mi_findings_write() knows the suffix.
gboolean mi_findings_can_write(const char *path);
// By the suffix: the findings as .json, .csv or a .pdf report; a .mask that also switches off the
// faulty detectors; or a .his of sensitivities, 0 in the gaps, the masked detectors' lines and the
// bins that break the minimum separation. `data` is the inspected file, which the report names.
gboolean mi_findings_write(const char *path, const MiFindings *findings, const MiCounts *counts,
                           const char *data, const MiTask *task, GError **error);

// By the suffix: the figure as .png, or its values as .npy with NaN in the marked cells.
gboolean mi_picture_can_write(const char *path);
gboolean mi_picture_write(const char *path, const MiFigure *figure, GError **error);
