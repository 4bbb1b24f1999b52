// Radioactive decay. Times are in seconds.
#pragma once

#include "base/settings.h"

// Names such as "f-18", ending with a NULL name.
extern const MiChoice mi_isotopes[];
// By the index in that table; 0 for its first entry, "none".
double mi_isotope_half_life(int isotope);

// The mean activity from `start` to `end`, as a share of that at time 0.
double mi_decay_mean(double half_life, double start, double end);
