// A checkpoint on disk: a signature, the length of a header, the header (a GVariant), the finished
// time frames, the solver's vectors, and a CRC-32 of all that.
#pragma once

#include "study/run.h"

// What a checkpoint says of the work that it belongs to.
typedef struct {
  json_t *identity;
  MiSettings *settings; // as chosen, so that the study can be opened again
  char *part;           // "2/5", or empty
} MiCheckpointLabel;

void mi_checkpoint_label_clear(MiCheckpointLabel *label);

typedef struct {
  MiCheckpointLabel label;
  guint n_frames;   // finished ones
  guint iterations; // begun, of the volume or of the frame under way
  GVariant *state;
  GBytes *values; // of the frames and the vectors
  guint64 frame_bytes;
} MiCheckpointFile;

// `frames` are of MiFrameImage. `run` may be NULL between two frames.
gboolean mi_checkpoint_file_write(const char *path, const MiCheckpointLabel *label,
                                  const GArray *frames, MiRun *run, GError **error);

// Whether it begins as a checkpoint does, be it whole or not.
gboolean mi_checkpoint_file_recognise(const char *path);
// Refuses a damaged one.
MiCheckpointFile *mi_checkpoint_file_read(const char *path, GError **error);
void mi_checkpoint_file_free(MiCheckpointFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiCheckpointFile, mi_checkpoint_file_free)

// `scan` has the grid and the unit.
MiImage *mi_checkpoint_file_frame(const MiCheckpointFile *file, guint index, const MiScan *scan,
                                  GError **error);
// Puts a new run into the state of the one that was saved. After MI_ERROR_MISMATCH the run is
// still new.
gboolean mi_checkpoint_file_restore(const MiCheckpointFile *file, MiRun *run, GError **error);
