// What the reader and the writer of STIR's sinograms share.
#pragma once

#include "io/pet/stored-sinogram.h"

#define MI_STIR_TOF_WIDTH "Size of unmashed TOF time bins (ps)"
#define MI_STIR_TOF_FWHM "TOF timing resolution (ps)"
#define MI_STIR_HALF_LIFE "radionuclide halflife (sec)"

// The scanner that a header describes.
MiScanner *mi_stir_scanner(const char *text, const char *path, GError **error);
