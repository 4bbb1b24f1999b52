// Between the files that make up MiInspection.
#pragma once

#include "app/pet/inspection.h"

// Runs on the main thread once the job has ended, unless it was cancelled. `error` may be NULL.
typedef void (*MiJobDone)(MiInspection *self, gpointer job, const GError *error);

// A task for `job`, which it frees. It cancels the one that was running in `slot`.
GTask *mi_inspection_begin(MiInspection *self, MiInspectionJob slot, gpointer job,
                           GDestroyNotify free_job, MiJobDone done);
void mi_inspection_cancel(MiInspection *self, MiInspectionJob slot);
// For the task's thread. Takes over `error`, which is NULL after success.
void mi_inspection_end(GTask *task, GError *error);

// Cuts both pictures again, whether or not the view has changed.
void mi_inspection_recut(MiInspection *self);
void mi_inspection_clear_pictures(MiInspection *self);
void mi_data_picture_clear(MiDataPicture *picture);
// Finds the trace, the sinusoid and the line in the sinogram's layout.
void mi_inspection_update_picks(MiInspection *self);
