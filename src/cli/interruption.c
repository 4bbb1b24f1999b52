#include "cli/interruption.h"

#include <glib-unix.h>
#include <stdlib.h>

// timeout(1) and Slurm signal a process and its group, so one request can arrive twice.
#define ECHO_MICROSECONDS G_USEC_PER_SEC

static GCancellable *stop;
static gint received;

static void end_by_signal(void) {
  int number = g_atomic_int_get(&received);
  if (number != 0 && signal(number, SIG_DFL) != SIG_ERR)
    raise(number);
}

static gboolean on_signal(gpointer number) {
  static gint64 first_time;
  if (g_atomic_int_compare_and_exchange(&received, 0, GPOINTER_TO_INT(number)))
    first_time = g_get_monotonic_time();
  else if (g_get_monotonic_time() - first_time > ECHO_MICROSECONDS)
    end_by_signal();
  g_cancellable_cancel(stop);
  return G_SOURCE_CONTINUE;
}

static gpointer listen_forever(gpointer context) {
  for (;;)
    g_main_context_iteration(context, TRUE);
  return NULL;
}

// A shell has its background jobs ignore SIGINT.
static void listen_for(int number, GMainContext *context) {
  struct sigaction action;
  if (sigaction(number, NULL, &action) == 0 && action.sa_handler == SIG_IGN)
    return;
  g_autoptr(GSource) source = g_unix_signal_source_new(number);
  g_source_set_callback(source, on_signal, GINT_TO_POINTER(number), NULL);
  g_source_attach(source, context);
}

GCancellable *mi_interruption_watch(void) {
  if (stop)
    return stop;
  stop = g_cancellable_new();
  GMainContext *context = g_main_context_new();
  listen_for(SIGINT, context);
  listen_for(SIGTERM, context);
  atexit(end_by_signal);
  g_thread_unref(g_thread_new("signals", listen_forever, context));
  return stop;
}
