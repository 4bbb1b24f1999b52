// NIfTI-1 and NIfTI-2 images, plain or gzipped. NIfTI's world is (-x, -y, z) of the scanner's, as
// in YRT-PET and ITK.
#pragma once

#include "io/format.h"

extern const MiFormat mi_format_nifti;
