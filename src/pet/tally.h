// Counting events into arrays far larger than the processor's caches.
#pragma once

#include "pet/events.h"

// Zeros for g_free(), on large pages where the system has them.
float *mi_tally_allocate(gsize count, const char *what, GError **error);

// Gives the bins of events `first` .. `first + count - 1`, or MI_NO_BIN. Called on several threads.
typedef void MiFindBins(gsize *bins, const MiEvents *events, gsize first, gsize count,
                        gconstpointer data);

// Adds the weights to their bins, in the events' order. Returns the number of events without one.
gsize mi_tally(float *values, const MiEvents *events, MiFindBins *find, gconstpointer data);
