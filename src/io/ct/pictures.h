// Grey TIFF and PNG images. Their stored numbers are read as they are, whatever gamma they name.
#pragma once

#include "base/array.h"
#include "io/format.h"

extern const MiFormat mi_format_png, mi_format_tiff;

// [row][column].
MiArray *mi_png_read(const char *path, GError **error);

// Of guint64: where each page starts. Thumbnails are left out.
GArray *mi_tiff_list_pages(const char *path, GError **error);
// [row][column].
MiArray *mi_tiff_read_page(const char *path, guint64 page, GError **error);
// float32 [page][row][column]. `grid`, unless NULL, is stored the way ImageJ reads it.
gboolean mi_tiff_write(const char *path, const gsize shape[3], const float *values,
                       const MiGrid *grid, GError **error);
