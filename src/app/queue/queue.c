#include "app/queue/queue.h"

#include <math.h>

struct _MiQueue {
  GObject parent;
  GPtrArray *items;
  char *folder;
  gboolean going, closed;
  MiQueueAttempt *attempt; // under way, or NULL
  MiQueueItem *running;    // its item; NULL where that has been removed
};

G_DEFINE_FINAL_TYPE(MiQueue, mi_queue, G_TYPE_OBJECT)

static void finalize(GObject *object) {
  g_ptr_array_unref(MI_QUEUE(object)->items);
  g_free(MI_QUEUE(object)->folder);
  G_OBJECT_CLASS(mi_queue_parent_class)->finalize(object);
}

static void mi_queue_class_init(MiQueueClass *klass) {
  static const char *const of_an_item[] = {"item-ended", "item-removed"};
  G_OBJECT_CLASS(klass)->finalize = finalize;
  g_signal_new("changed", MI_TYPE_QUEUE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  for (gsize i = 0; i < G_N_ELEMENTS(of_an_item); i++)
    g_signal_new(of_an_item[i], MI_TYPE_QUEUE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                 1, G_TYPE_POINTER);
}

static void mi_queue_init(MiQueue *self) {
  self->items = g_ptr_array_new_with_free_func((GDestroyNotify)mi_queue_item_free);
}

MiQueue *mi_queue_new(void) {
  return g_object_new(MI_TYPE_QUEUE, NULL);
}

const GPtrArray *mi_queue_get_items(MiQueue *self) {
  return self->items;
}

guint mi_queue_count(MiQueue *self, MiQueueState state) {
  guint count = 0;
  for (guint i = 0; i < self->items->len; i++)
    count += ((MiQueueItem *)self->items->pdata[i])->state == state;
  return count;
}

// The index of the first waiting item beyond `from` in that direction, or -1.
static int next_waiting(MiQueue *self, int from, int direction) {
  for (int i = from + direction; i >= 0 && i < (int)self->items->len; i += direction)
    if (((MiQueueItem *)self->items->pdata[i])->state == MI_QUEUE_WAITING)
      return i;
  return -1;
}

static void follow_attempt(MiWatch *watch, gpointer data) {
  MiQueue *self = data;
  if (!self->running)
    return;
  MiActivity *activity = &self->running->activity;
  g_free(activity->stage);
  activity->stage = mi_watch_read(watch, &activity->fraction, &activity->seconds_left);
  mi_watch_take_notes(watch, self->running->notes);
  g_signal_emit_by_name(self, "changed");
}

static void run_in_thread(GTask *task, gpointer source, gpointer attempt, GCancellable *stop) {
  mi_queue_attempt_run(attempt);
  g_task_return_boolean(task, TRUE);
}

static void go_on(MiQueue *self);

static void on_attempt_ended(GObject *source, GAsyncResult *result, gpointer application) {
  MiQueue *self = MI_QUEUE(source);
  MiQueueItem *item = g_steal_pointer(&self->running);
  mi_queue_attempt_end(g_steal_pointer(&self->attempt), item);
  go_on(self);
  if (item && item->state != MI_QUEUE_WAITING && item->state != MI_QUEUE_RUNNING)
    g_signal_emit_by_name(self, "item-ended", item);
  g_application_release(application);
}

static void start(MiQueue *self, MiQueueItem *item) {
  g_autoptr(GCancellable) stop = g_cancellable_new();
  g_free(item->activity.stage);
  item->activity = (MiActivity){.seconds_left = NAN};
  item->state = MI_QUEUE_RUNNING;
  self->running = item;
  self->attempt =
      mi_queue_attempt_new(item, self->folder, mi_watch_new(stop, follow_attempt, self));
  // Quitting must wait for the thread to let go of its device.
  g_application_hold(g_application_get_default());
  g_autoptr(GTask) task = g_task_new(self, NULL, on_attempt_ended, g_application_get_default());
  g_task_set_task_data(task, self->attempt, NULL);
  g_task_run_in_thread(task, run_in_thread);
}

// Follows every change.
static void go_on(MiQueue *self) {
  int next = next_waiting(self, -1, 1);
  if (self->going && !self->attempt && next >= 0)
    start(self, self->items->pdata[next]);
  self->going &= self->attempt != NULL;
  g_signal_emit_by_name(self, "changed");
}

static void stop_attempt(MiQueue *self) {
  if (self->attempt)
    g_cancellable_cancel(mi_watch_task(self->attempt->watch)->cancellable);
}

void mi_queue_close(MiQueue *self) {
  self->closed = TRUE;
  self->going = FALSE;
  while (self->items->len > 0)
    mi_queue_remove(self, self->items->pdata[0]);
}

void mi_queue_add(MiQueue *self, MiQueueItem *item) {
  g_ptr_array_add(self->items, item);
  go_on(self);
}

static void read_in_thread(GTask *task, gpointer source, gpointer paths, GCancellable *stop) {
  GPtrArray *items = g_ptr_array_new_with_free_func((GDestroyNotify)mi_queue_item_free);
  for (char **path = paths; *path; path++)
    g_ptr_array_add(items, mi_queue_item_read(*path));
  g_task_return_pointer(task, items, (GDestroyNotify)g_ptr_array_unref);
}

static void on_read(GObject *source, GAsyncResult *task, gpointer unused) {
  MiQueue *self = MI_QUEUE(source);
  if (self->closed)
    return;
  g_ptr_array_extend_and_steal(self->items, g_task_propagate_pointer(G_TASK(task), NULL));
  go_on(self);
}

void mi_queue_add_files(MiQueue *self, const char *const *paths) {
  g_autoptr(GTask) task = g_task_new(self, NULL, on_read, NULL);
  g_task_set_task_data(task, g_strdupv((GStrv)paths), (GDestroyNotify)g_strfreev);
  g_task_run_in_thread(task, read_in_thread);
}

void mi_queue_remove(MiQueue *self, MiQueueItem *item) {
  if (item == self->running) {
    stop_attempt(self);
    self->running = NULL;
  }
  g_signal_emit_by_name(self, "item-removed", item);
  g_ptr_array_remove(self->items, item);
  go_on(self);
}

void mi_queue_retry(MiQueue *self, MiQueueItem *item) {
  g_return_if_fail(item->state == MI_QUEUE_FAILED && item->settings);
  g_clear_pointer(&item->failure, g_free);
  g_ptr_array_set_size(item->notes, 0);
  item->state = MI_QUEUE_WAITING;
  go_on(self);
}

static int place_of(MiQueue *self, const MiQueueItem *item) {
  guint index = 0;
  g_ptr_array_find(self->items, item, &index);
  return (int)index;
}

gboolean mi_queue_can_move(MiQueue *self, const MiQueueItem *item, int direction) {
  return item->state == MI_QUEUE_WAITING &&
         next_waiting(self, place_of(self, item), direction) >= 0;
}

void mi_queue_move(MiQueue *self, MiQueueItem *item, int direction) {
  g_return_if_fail(mi_queue_can_move(self, item, direction));
  int from = place_of(self, item), to = next_waiting(self, from, direction);
  self->items->pdata[from] = self->items->pdata[to];
  self->items->pdata[to] = item;
  go_on(self);
}

const char *mi_queue_get_folder(MiQueue *self) {
  return self->folder;
}

void mi_queue_set_folder(MiQueue *self, const char *folder) {
  g_free(self->folder);
  self->folder = g_strdup(folder);
  go_on(self);
}

gboolean mi_queue_is_going(MiQueue *self) {
  return self->going;
}

void mi_queue_set_going(MiQueue *self, gboolean going) {
  self->going = going;
  if (!going)
    stop_attempt(self);
  go_on(self);
}
