// The threads on which the members of a streaming context work side by side.
#include "compute/host.h"
#include "compute/opencl.h"

#define PAUSE_MICROSECONDS 20000

typedef struct {
  MiMemberWork work;
  gpointer data;
  GCancellable *stop;
  GAsyncQueue *finished; // of Shift
} Team;

typedef struct {
  Team *team;
  MiCompute *member;
  guint index;
  GThread *thread;
  GError *failure;
} Shift;

static gpointer work_shift(gpointer data) {
  Shift *shift = data;
  Team *team = shift->team;
  mi_compute_set_cancellable(shift->member, team->stop);
  team->work(shift->member, shift->index, team->data);
  mi_compute_set_cancellable(shift->member, NULL);
  mi_compute_finish(shift->member, &shift->failure);
  g_async_queue_push(team->finished, shift);
  return NULL;
}

static void end_shift(MiCompute *compute, Shift *shift) {
  if (shift->thread)
    g_thread_join(shift->thread);
  if (mi_compute_ok(compute))
    compute->failure = g_steal_pointer(&shift->failure);
  g_clear_error(&shift->failure);
}

void mi_compute_run_members(MiCompute *compute, MiMemberWork work, gpointer data) {
  if (!mi_compute_pause(compute))
    return;
  g_autoptr(GCancellable) stop = g_cancellable_new();
  g_autoptr(GAsyncQueue) finished = g_async_queue_new();
  Team team = {work, data, stop, finished};
  guint count = compute->members->len;
  g_autofree Shift *shifts = g_new0(Shift, count);
  for (guint i = 0; i < count; i++) {
    shifts[i] = (Shift){&team, compute->members->pdata[i], i};
    shifts[i].thread = g_thread_try_new("michelo-device", work_shift, &shifts[i], NULL);
    if (!shifts[i].thread)
      work_shift(&shifts[i]);
  }
  while (count > 0) {
    Shift *done = g_async_queue_timeout_pop(finished, PAUSE_MICROSECONDS);
    if (done) {
      end_shift(compute, done);
      count--;
    }
    if (!mi_compute_pause(compute))
      g_cancellable_cancel(stop);
  }
}
