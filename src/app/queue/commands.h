// Gives a window its queue, and the actions “win.queue” and “win.add-to-queue”.
#pragma once

#include "app/queue/queue.h"

// Returns a button that sums the queue up, and is hidden while that is empty.
GtkWidget *mi_queue_install(GtkWindow *window, MiDocument *document);
MiQueue *mi_queue_of(GtkWindow *window);
