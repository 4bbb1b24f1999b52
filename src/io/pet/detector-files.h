// YRT-PET's files with one record for each detector: the look-up table and the mask.
#pragma once

#include "io/format.h"
#include "pet/scanner.h"

extern const MiFormat mi_format_lut, mi_format_mask;

// The records of a table, six floats each. `count` receives their number.
GBytes *mi_lut_map(const char *path, gsize *count, GError **error);
// The bytes of a mask, each 0 or 1.
GBytes *mi_mask_map(const char *path, GError **error);

// A copy of `scanner` with the table or the mask in `path`.
MiScanner *mi_scanner_read_lut(const MiScanner *scanner, const char *path, GError **error);
MiScanner *mi_scanner_read_mask(const MiScanner *scanner, const char *path, GError **error);
gboolean mi_lut_write(const char *path, const MiScanner *scanner, GError **error);
// Gaps are written as switched off, which is how YRT-PET can know of them.
gboolean mi_mask_write(const char *path, const MiScanner *scanner, GError **error);
