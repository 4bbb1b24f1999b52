// One reconstruction, or an image that was opened, with what is known of how it came about.
#pragma once

#include "study/scan.h"
#include "study/volume.h"

// An iteration, or a time frame of a dynamic result.
typedef struct {
  guint iteration;           // or the frame's number, from 1
  MiVolume *volume, *detail; // finished; `detail` may be NULL
  MiTimeSpan span;           // of a frame
} MiKeptIteration;

// An empty array that releases its elements' volumes.
GArray *mi_kept_iterations_new(void);

// Used by one thread at a time.
typedef struct {
  char *title;          // "Run 2: OSEM, 3 × 8", or a file's name
  MiSettings *settings; // NULL for an image that was opened
  MiVolume *volume;     // the latest; NULL until a run has its first
  MiVolume *detail;     // its locally refined box, or NULL
  GArray *kept;         // of MiKeptIteration, thinned out to stay within a memory budget
  MiFacts *facts;       // of its scan; set with `settings`
  gboolean dynamic;     // `kept` holds all its time frames, and no iterations
  gboolean iterative;
  gboolean unsaved; // the user has asked for it, and it is in no file
  char *objective_name;
  GArray *objective;    // of double, one for each whole iteration
  MiImage *truth;       // of a simulated study, or NULL
  GArray *errors;       // of double: mi_image_error() after each whole iteration, with a truth
  MiInputFiles *inputs; // what it was made or read from, which no output may replace; or NULL
} MiResult;

MiResult *mi_result_new(const char *title);
// For a run of `scan` that is about to start.
MiResult *mi_result_new_for(const MiScan *scan, const char *title);
MiResult *mi_result_ref(MiResult *result);
void mi_result_unref(MiResult *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiResult, mi_result_unref)

// Either may be NULL. They get new references.
void mi_result_set_volumes(MiResult *result, MiVolume *volume, MiVolume *detail);
void mi_result_set_image(MiResult *result, MiImage *image);

// Once `iteration` is reached, the multiples of this are kept; 0 where images are too large for
// any.
guint mi_result_keep_interval(gsize n_voxels, guint iteration);
// Adds an iteration, and drops those that no longer fall on the interval.
void mi_result_keep(MiResult *result, guint iteration, MiVolume *volume, MiVolume *detail);

// Makes the result dynamic, and the frame its latest volume.
void mi_result_add_frame(MiResult *result, MiVolume *volume, MiTimeSpan span);
// The same for an image, as an MiFrameFunc.
void mi_result_take_frame(MiImage *image, MiTimeSpan span, gpointer result);
// Its frames, or else its one finished image, as MiFrameImage.
GArray *mi_result_frames(const MiResult *result);
