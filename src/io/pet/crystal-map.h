// A scanner as a table in text, with a row for each crystal: ring, crystal, [layer], x, y, z in mm.
// A first line that names the columns may give them another order.
#pragma once

#include "io/format.h"
#include "pet/scanner.h"

extern const MiFormat mi_format_crystal_map;

MiScanner *mi_crystal_map_read(const char *path, GError **error);
