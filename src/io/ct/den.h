// KCT's DEN container, legacy and extended: volumes, projections and camera matrices.
#pragma once

#include "base/array.h"
#include "io/format.h"

extern const MiFormat mi_format_den;

// Always three axes, [frame][y][x], however the file orders them.
MiArray *mi_den_read(const char *path, GError **error);
// `shape` is [frame][y][x]. The legacy header holds uint16, float32 or float64, and sizes up to
// 65535.
gboolean mi_den_write(const char *path, MiElement element, const gsize shape[3], const void *values,
                      gboolean legacy, GError **error);
