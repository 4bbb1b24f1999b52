// Turns SIGINT and SIGTERM into Stop, so that a run can write its checkpoint before it ends.
#pragma once

#include <gio/gio.h>

// From now on either signal cancels this. The process then ends by that signal when it exits, as a
// shell or a scheduler expects, or at once if the signal is repeated.
GCancellable *mi_interruption_watch(void);
