// Saves the state of a reconstruction now and then, and goes on from it after an interruption.
#pragma once

#include "study/run.h"

extern const MiSetting mi_setting_checkpoint_every;

typedef struct MiCheckpoints MiCheckpoints;

// `scan` is the whole one, loaded from `chosen`. `part` names the share of it that is to be
// reconstructed, or is NULL.
MiCheckpoints *mi_checkpoints_new(const char *path, MiScan *scan, const MiSettings *chosen,
                                  const char *part);
void mi_checkpoints_free(MiCheckpoints *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiCheckpoints, mi_checkpoints_free)

// Has Stop write a checkpoint too.
void mi_checkpoints_write_on_stop(MiCheckpoints *self);
// Takes up the file. Refuses one that is damaged, or is of other inputs or settings. That it
// does not suit the device shows only later, and ends the run if `strictly`; else it gets a note.
gboolean mi_checkpoints_resume(MiCheckpoints *self, gboolean strictly, GError **error);
// Whether the file was taken up or has been written.
gboolean mi_checkpoints_have_file(const MiCheckpoints *self);
// Whether the file that was taken up still holds more than has been put into a run.
gboolean mi_checkpoints_are_pending(const MiCheckpoints *self);
// Deletes the file, if it was taken up or has been written.
void mi_checkpoints_remove(MiCheckpoints *self);
// The scan's identity (identity.h), worked out once. Borrowed.
json_t *mi_checkpoints_identity(MiCheckpoints *self, GError **error);

// mi_run_advance(), from where the file left off. A checkpoint that cannot be written gets a note,
// and does not end the run. `self` may be NULL.
gboolean mi_checkpoints_advance(MiCheckpoints *self, MiRun *run, guint iterations,
                                MiRunMonitor monitor, gpointer user_data, const MiTask *task,
                                GError **error);

// For a run of time frames. `self` may be NULL.
// Whether the file has the next frame, which the second function then gives.
gboolean mi_checkpoints_have_frame(const MiCheckpoints *self);
MiImage *mi_checkpoints_read_frame(const MiCheckpoints *self, GError **error);
// Call it for every finished frame, read or reconstructed.
void mi_checkpoints_add_frame(MiCheckpoints *self, MiImage *image);

// Call it where the work has ended early. `run` is the one under way, or NULL.
void mi_checkpoints_stopped(MiCheckpoints *self, MiRun *run, const MiTask *task);
