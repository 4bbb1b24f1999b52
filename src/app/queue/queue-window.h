// The list of the queue. It is not modal, so the study can be edited meanwhile.
#pragma once

#include "app/queue/queue.h"

#include <adwaita.h>

#define MI_TYPE_QUEUE_WINDOW (mi_queue_window_get_type())
G_DECLARE_FINAL_TYPE(MiQueueWindow, mi_queue_window, MI, QUEUE_WINDOW, AdwWindow)

// `parent` has the actions, and must destroy it before the queue and the document go.
GtkWindow *mi_queue_window_new(GtkWindow *parent, MiQueue *queue, MiDocument *document);
// "1 of 4 finished, 1 failed"
char *mi_queue_summarise(MiQueue *queue);
