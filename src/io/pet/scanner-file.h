// YRT-PET's scanner description: a JSON file, with a look-up table and a mask beside it.
#pragma once

#include "base/settings.h"
#include "io/pet/detector-files.h"

extern const MiFormat mi_format_scanner;

// The built-in scanners, ending with a NULL name.
extern const MiChoice mi_scanner_presets[];

// `source` is a JSON file, a crystal map or the name of a preset.
MiScanner *mi_scanner_read(const char *source, GError **error);
// Also writes NAME.lut and NAME.mask beside NAME.json, where the scanner needs them.
gboolean mi_scanner_write(const char *path, const MiScanner *scanner, GError **error);
void mi_scanner_describe(const MiScanner *scanner, MiFacts *facts);
// The `describe` of the formats that hold a scanner.
gboolean mi_scanner_file_describe(const char *path, MiFacts *facts, const MiTask *task,
                                  GError **error);
