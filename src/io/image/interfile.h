// Interfile images, as STIR and nuclear-medicine systems write them: a header and a file of values.
#pragma once

#include "io/format.h"

extern const MiFormat mi_format_interfile_image;
