#include "base/parallel.h"

#include <stdatomic.h>

#define MAX_THREADS 32

typedef struct {
  gsize count, grain;
  MiParallelFunc func;
  gpointer data;
  atomic_size_t next_item;
  atomic_uint next_thread;
} Loop;

guint mi_parallel_threads(void) {
  return MIN(g_get_num_processors(), MAX_THREADS);
}

static gpointer take_runs(gpointer data) {
  Loop *loop = data;
  guint thread = atomic_fetch_add(&loop->next_thread, 1);
  for (gsize first; (first = atomic_fetch_add(&loop->next_item, loop->grain)) < loop->count;)
    loop->func(first, MIN(first + loop->grain, loop->count), thread, loop->data);
  return NULL;
}

void mi_parallel_for(gsize count, gsize grain, MiParallelFunc func, gpointer data) {
  Loop loop = {.count = count, .grain = MAX(grain, 1), .func = func, .data = data};
  gsize runs = (count + loop.grain - 1) / loop.grain;
  guint threads = MIN(mi_parallel_threads(), runs);
  GThread *others[MAX_THREADS] = {NULL};
  for (guint i = 1; i < threads; i++)
    others[i] = g_thread_try_new("michelo-loop", take_runs, &loop, NULL);
  take_runs(&loop);
  for (guint i = 1; i < threads; i++)
    if (others[i])
      g_thread_join(others[i]);
}
