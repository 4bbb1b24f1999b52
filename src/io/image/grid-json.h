// YRT-PET's image parameters: a grid without values.
#pragma once

#include "io/format.h"

extern const MiFormat mi_format_grid_json;

gboolean mi_grid_json_read(const char *path, MiGrid *grid, GError **error);
gboolean mi_grid_json_write(const char *path, const MiGrid *grid, GError **error);
