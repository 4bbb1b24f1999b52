// A scanner put together from a few numbers, for the scanner editor and `michelo-cli scanner`.
#pragma once

#include "base/settings.h"
#include "base/task.h"
#include "pet/scanner.h"

// "from": the preset or file to start from. Without it, the start is a small plain ring.
extern const MiSetting mi_design_from;
extern const MiSetting mi_design_name;
// All of them, ending with NULL.
extern const MiSetting *const mi_design_settings[];

// `base` may be NULL, and then "from" is read. What `chosen` leaves open follows from the start and
// the other numbers, and is stored in `automatic`, even where they turn out not to fit together.
MiScanner *mi_design_scanner(const MiSettings *chosen, const MiScanner *base, MiSettings *automatic,
                             const MiTask *task, GError **error);

// Writes NAME.json, and beside it the look-up table even of a scanner that could do without.
gboolean mi_design_write(const char *path, const MiScanner *scanner, GError **error);
