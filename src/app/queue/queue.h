// Studies that are reconstructed one after another in the background, each into files of its own.
//
// Signals:
//   changed ()                  the items, their order, their states or the progress changed
//   item-ended (MiQueueItem *)  one has finished or failed
//   item-removed (MiQueueItem *)  just before it is freed
#pragma once

#include "app/queue/item.h"

#define MI_TYPE_QUEUE (mi_queue_get_type())
G_DECLARE_FINAL_TYPE(MiQueue, mi_queue, MI, QUEUE, GObject)

MiQueue *mi_queue_new(void);
// Stops the work, and removes all items.
void mi_queue_close(MiQueue *self);

// Of MiQueueItem, in the order of the work.
const GPtrArray *mi_queue_get_items(MiQueue *self);
guint mi_queue_count(MiQueue *self, MiQueueState state);

// Takes over `item`.
void mi_queue_add(MiQueue *self, MiQueueItem *item);
// They are read on another thread, and then added.
void mi_queue_add_files(MiQueue *self, const char *const *paths);
// Stops it, if it runs.
void mi_queue_remove(MiQueue *self, MiQueueItem *item);
// Lets one that has failed wait again.
void mi_queue_retry(MiQueue *self, MiQueueItem *item);
// Exchanges a waiting item with the waiting one before it (-1) or after it (1).
gboolean mi_queue_can_move(MiQueue *self, const MiQueueItem *item, int direction);
void mi_queue_move(MiQueue *self, MiQueueItem *item, int direction);

// The folder for the results of all that have yet to start. NULL puts each beside its study.
const char *mi_queue_get_folder(MiQueue *self);
void mi_queue_set_folder(MiQueue *self, const char *folder);

// It goes on until nothing waits. A pause keeps the progress of the one that runs.
gboolean mi_queue_is_going(MiQueue *self);
void mi_queue_set_going(MiQueue *self, gboolean going);
