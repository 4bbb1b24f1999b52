// GLib synchronises through futexes and atomics of its own, which ThreadSanitizer cannot see. These
// functions take the place of GLib's, for GIO and GTK too, and tell it the order that they make.
#include "support/interpose.h"

#include <glib-object.h>

void __tsan_acquire(void *address);
void __tsan_release(void *address);

void g_mutex_lock(GMutex *mutex) {
  MI_REAL(g_mutex_lock)(mutex);
  __tsan_acquire(mutex);
}

void g_mutex_unlock(GMutex *mutex) {
  __tsan_release(mutex);
  MI_REAL(g_mutex_unlock)(mutex);
}

void g_cond_wait(GCond *cond, GMutex *mutex) {
  __tsan_release(mutex);
  MI_REAL(g_cond_wait)(cond, mutex);
  __tsan_acquire(mutex);
}

gboolean g_cond_wait_until(GCond *cond, GMutex *mutex, gint64 end_time) {
  __tsan_release(mutex);
  gboolean signalled = MI_REAL(g_cond_wait_until)(cond, mutex, end_time);
  __tsan_acquire(mutex);
  return signalled;
}

gboolean(g_once_init_enter)(volatile void *location) {
  gboolean is_first = MI_REAL(g_once_init_enter)(location);
  __tsan_acquire((void *)location);
  return is_first;
}

void(g_once_init_leave)(volatile void *location, gsize result) {
  __tsan_release((void *)location);
  MI_REAL(g_once_init_leave)(location, result);
}

typedef struct {
  gpointer func, data, once;
} Call;

static gpointer run_once(gpointer data) {
  const Call *call = data;
  gpointer result = ((GThreadFunc)call->func)(call->data);
  __tsan_release(call->once);
  return result;
}

gpointer g_once_impl(GOnce *once, GThreadFunc func, gpointer arg) {
  gpointer result = MI_REAL(g_once_impl)(once, run_once, &(Call){func, arg, once});
  __tsan_acquire(once);
  return result;
}

// The pool keeps its `user_data` for good, as every pool here lasts as long as the process.
static void run_pooled(gpointer data, gpointer user_data) {
  const Call *call = user_data;
  __tsan_acquire(data);
  ((GFunc)call->func)(data, call->data);
}

GThreadPool *g_thread_pool_new(GFunc func, gpointer user_data, gint max_threads, gboolean exclusive,
                               GError **error) {
  return MI_REAL(g_thread_pool_new)(run_pooled, g_memdup2(&(Call){func, user_data}, sizeof(Call)),
                                    max_threads, exclusive, error);
}

gboolean g_thread_pool_push(GThreadPool *pool, gpointer data, GError **error) {
  __tsan_release(data);
  return MI_REAL(g_thread_pool_push)(pool, data, error);
}

// A source's callback follows its attachment.
typedef struct {
  GSourceFunc func;
  gpointer data;
  GDestroyNotify notify;
} Callback;

static void ref_callback(gpointer data) {
  g_atomic_rc_box_acquire(data);
}

static void clear_callback(gpointer data) {
  const Callback *callback = data;
  if (callback->notify)
    callback->notify(callback->data);
}

static void unref_callback(gpointer data) {
  g_atomic_rc_box_release_full(data, clear_callback);
}

static void get_callback(gpointer cb_data, GSource *source, GSourceFunc *func, gpointer *data) {
  __tsan_acquire(source);
  *func = ((const Callback *)cb_data)->func;
  *data = ((const Callback *)cb_data)->data;
}

void g_source_set_callback(GSource *source, GSourceFunc func, gpointer data,
                           GDestroyNotify notify) {
  static GSourceCallbackFuncs funcs = {ref_callback, unref_callback, get_callback};
  Callback *callback = g_atomic_rc_box_new(Callback);
  *callback = (Callback){func, data, notify};
  g_source_set_callback_indirect(source, callback, &funcs);
}

guint g_source_attach(GSource *source, GMainContext *context) {
  __tsan_release(source);
  return MI_REAL(g_source_attach)(source, context);
}

guint g_idle_add_full(gint priority, GSourceFunc function, gpointer data, GDestroyNotify notify) {
  g_autoptr(GSource) source = g_idle_source_new();
  g_source_set_priority(source, priority);
  g_source_set_callback(source, function, data, notify);
  return g_source_attach(source, NULL);
}

guint g_idle_add(GSourceFunc function, gpointer data) {
  return g_idle_add_full(G_PRIORITY_DEFAULT_IDLE, function, data, NULL);
}

void g_async_queue_push(GAsyncQueue *queue, gpointer data) {
  __tsan_release(queue);
  MI_REAL(g_async_queue_push)(queue, data);
}

gpointer g_async_queue_pop(GAsyncQueue *queue) {
  gpointer data = MI_REAL(g_async_queue_pop)(queue);
  __tsan_acquire(queue);
  return data;
}

gpointer g_async_queue_timeout_pop(GAsyncQueue *queue, guint64 timeout) {
  gpointer data = MI_REAL(g_async_queue_timeout_pop)(queue, timeout);
  if (data)
    __tsan_acquire(queue);
  return data;
}

// Whoever drops the last reference follows all who dropped one before.
static _Thread_local GDestroyNotify clear_next;

static void clear_box(gpointer box) {
  __tsan_acquire(box);
  if (clear_next)
    clear_next(box);
}

void g_atomic_rc_box_release_full(gpointer mem_block, GDestroyNotify clear_func) {
  __tsan_release(mem_block);
  clear_next = clear_func;
  MI_REAL(g_atomic_rc_box_release_full)(mem_block, clear_box);
}

#define ORDER_UNREF(name, declaration, pointer) \
  void name(declaration) { \
    __tsan_release(pointer); \
    __tsan_acquire(pointer); \
    MI_REAL(name)(pointer); \
  }

ORDER_UNREF(g_object_unref, gpointer object, object)
ORDER_UNREF(g_ptr_array_unref, GPtrArray *array, array)
