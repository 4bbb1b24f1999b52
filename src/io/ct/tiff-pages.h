// An open TIFF file, whose library's complaints are kept rather than printed.
#pragma once

#include "io/file.h"
#include "io/ini.h"

#include <tiffio.h>

typedef struct {
  TIFF *tiff;
  const char *path;
  char *reason; // the library's first complaint
} MiTiff;

// Reads `path`, or writes through `writer` where that is given. Clear `file` after a failure too.
gboolean mi_tiff_open(MiTiff *file, const char *path, const char *mode, MiWriter *writer);
void mi_tiff_clear(MiTiff *file);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiTiff, mi_tiff_clear)

// ImageJ keeps "key=value" lines in the first page's description.
MiIni *mi_tiff_description(const MiTiff *file);
