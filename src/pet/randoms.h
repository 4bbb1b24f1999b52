// Random coincidences, estimated from the delayed window.
#pragma once

#include "pet/events.h"

// A factor f for each id, for g_free(). A usable pair (a, b) expects f[a] * f[b] randoms, and these
// add up to the number of usable delayeds. Where the delayeds are too few to tell the crystals
// apart, the factors lean on the means of their ring and position, so none is 0 by chance.
float *mi_randoms_from_delayeds(const MiEvents *delayeds, const MiBinning *binning);
