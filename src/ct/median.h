// The median, for estimates that a few wild values must not move.
#pragma once

#include <glib.h>

// The upper median of the finite values, or NAN where there are none. It reorders `values`.
float mi_median(float *values, gsize count);
