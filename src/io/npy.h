// NumPy's .npy arrays of plain numbers, in either byte order and either memory order.
#pragma once

#include "base/array.h"
#include "io/format.h"

extern const MiFormat mi_format_npy;

MiArray *mi_npy_read(const char *path, GError **error);
// From the header alone; -1 where the file is no such array.
int mi_npy_rank(const char *path);
// For arrays inside other files. `name` is only named in errors.
MiArray *mi_npy_parse(const guint8 *bytes, gsize length, const char *name, GError **error);
// What comes before the values, for a `type` of NumPy's such as "<f4".
GBytes *mi_npy_header(const char *type, guint rank, const gsize *shape);
// Only the type and shape, from the first `length` of its `size` bytes.
gboolean mi_npy_parse_layout(const guint8 *head, gsize length, gsize size, const char *name,
                             MiArray *layout, GError **error);
gboolean mi_npy_write(const char *path, MiElement element, guint rank, const gsize *shape,
                      const void *values, GError **error);
