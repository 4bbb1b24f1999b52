// The place of a checkpoint that the window keeps in the user's state folder. It is locked while
// its process lives, so one that is not locked was left by a crash.
#pragma once

#include "base/settings.h"

typedef struct {
  char *path; // of the checkpoint
  char *lock_path;
  int lock;
  // For one that was found: its study and how far that had come, or why it cannot be resumed.
  MiSettings *settings;
  guint n_frames, iterations;
  GError *damage;
} MiRecovery;

// A place with no checkpoint yet.
MiRecovery *mi_recovery_new(GError **error);
// One that a crash has left, or NULL.
MiRecovery *mi_recovery_find(void);
// Deletes its files.
void mi_recovery_discard(const MiRecovery *recovery);
// Gives up the lock, and touches no file: the checkpoint, if any, can be found again.
void mi_recovery_free(MiRecovery *recovery);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiRecovery, mi_recovery_free)
// For a pointer on the heap to one, or to NULL.
void mi_recovery_box_free(gpointer box);
