// One item of the queue, with what can be done to it.
#pragma once

#include "app/queue/queue.h"

#define MI_TYPE_QUEUE_ROW (mi_queue_row_get_type())
G_DECLARE_FINAL_TYPE(MiQueueRow, mi_queue_row, MI, QUEUE_ROW, GtkListBoxRow)

// It must go before the item does.
MiQueueRow *mi_queue_row_new(MiQueue *queue, MiQueueItem *item, MiDocument *document);
MiQueueItem *mi_queue_row_get_item(MiQueueRow *self);
void mi_queue_row_update(MiQueueRow *self);
