// Random coincidences, estimated from the delayed window.
#pragma once

#include "pet/binning.h"

// `counted` holds the delayeds of each id, on usable pairs. Gives a factor f for each id, for
// g_free(). A usable pair (a, b) expects f[a] * f[b] randoms, and these add up to the delayeds.
// Where those are too few to tell the crystals apart, the factors lean on the means of their ring
// and position, so none is 0 by chance.
float *mi_randoms_from_fans(const double *counted, const MiBinning *binning);
