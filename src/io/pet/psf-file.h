// YRT-PET's CSV files of image-space point spread functions, uniform or spatially variant.
#pragma once

#include "io/format.h"
#include "pet/psf.h"

extern const MiFormat mi_format_psf;

MiPsf *mi_psf_read(const char *path, GError **error);
