// Images without a header: float32, x fastest. The grid has to come from elsewhere.
#pragma once

#include "io/format.h"

// Its read_image fails with MI_ERROR_MISSING.
extern const MiFormat mi_format_raw;
