// Events from a file of any format, batch by batch, in memory that does not grow with the file.
#pragma once

#include "io/pet/data.h"

#define MI_MAX_DAMAGED_PLACES 20

// Lines or records that could not be read, and were skipped.
typedef struct {
  guint64 count;
  guint n_places;
  char *places[MI_MAX_DAMAGED_PLACES]; // the first of them, as "run.dat, line 17"
} MiSkipped;

// The places, in one line.
char *mi_skipped_describe(const MiSkipped *damage);

typedef struct {
  MiScanner *scanner;    // the one given, or else the file's own; may be NULL
  MiEventFields fields;  // of every batch
  gboolean has_delayeds; // whether batches can have any
  // Where the file holds bins of compressed sinograms rather than detector pairs: their layout.
  // Each event then gets one of its bin's pairs at random. Otherwise NULL.
  const MiSinogramLayout *layout;
  double half_life; // as in MiPetData

  // Known after a run. `start` is on the file's clock; both are in seconds, and 0 without times.
  double start, duration;
  MiSkipped damage;
} MiPetStream;

// The batch and its `delayeds` (may be NULL) are valid during the call alone, and may be empty.
// Their ids have been checked against the stream's scanner, if any.
typedef gboolean (*MiPetSink)(const MiEvents *batch, gpointer user_data, GError **error);

// Whether the file holds events, as opposed to a histogram, a sinogram or no PET data.
gboolean mi_pet_file_has_events(const char *path);
// Reads the header, and as many events as it takes to infer what the header does not say.
// `options` may be NULL; it is copied.
MiPetStream *mi_pet_stream_open(const char *path, const MiPetReadOptions *options,
                                const MiTask *task, GError **error);
void mi_pet_stream_free(MiPetStream *stream);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiPetStream, mi_pet_stream_free)

// From the start of the file, each time. Damage is also noted on `task`.
gboolean mi_pet_stream_run(MiPetStream *stream, MiPetSink sink, gpointer user_data,
                           const MiTask *task, GError **error);

// Each of these is one run. The last two need the stream's scanner, and note what has no bin.
MiEvents *mi_pet_stream_events(MiPetStream *stream, const MiTask *task, GError **error);
MiHistogram *mi_pet_stream_histogram(MiPetStream *stream, const MiTask *task, GError **error);
// As mi_pet_data_form_sinograms().
MiPetData *mi_pet_stream_sinograms(MiPetStream *stream, const MiSinogramLayout *layout,
                                   gboolean labelled, const MiTask *task, GError **error);
