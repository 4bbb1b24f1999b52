// Host loops spread over the processor's cores.
#pragma once

#include <glib.h>

// Handles items first .. end - 1. `thread` is below mi_parallel_threads(), for private sums.
typedef void (*MiParallelFunc)(gsize first, gsize end, guint thread, gpointer data);

guint mi_parallel_threads(void);

// Hands out `count` items in runs of `grain`, and returns when all are done.
void mi_parallel_for(gsize count, gsize grain, MiParallelFunc func, gpointer data);
