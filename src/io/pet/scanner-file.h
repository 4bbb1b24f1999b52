// YRT-PET's scanner description: a JSON file, with a look-up table and a mask beside it.
#pragma once

#include "base/settings.h"
#include "io/format.h"
#include "pet/scanner.h"

extern const MiFormat mi_format_scanner, mi_format_lut, mi_format_mask;

// The built-in scanners, ending with a NULL name.
extern const MiChoice mi_scanner_presets[];

// `source` is a file or the name of a preset.
MiScanner *mi_scanner_read(const char *source, GError **error);
// Also writes NAME.lut and NAME.mask beside NAME.json, where the scanner needs them.
gboolean mi_scanner_write(const char *path, const MiScanner *scanner, GError **error);
void mi_scanner_describe(const MiScanner *scanner, MiFacts *facts);

// A copy of `scanner` with the table or the mask in `path`.
MiScanner *mi_scanner_read_lut(const MiScanner *scanner, const char *path, GError **error);
MiScanner *mi_scanner_read_mask(const MiScanner *scanner, const char *path, GError **error);
gboolean mi_lut_write(const char *path, const MiScanner *scanner, GError **error);
// Gaps are written as switched off, which is how YRT-PET can know of them.
gboolean mi_mask_write(const char *path, const MiScanner *scanner, GError **error);
