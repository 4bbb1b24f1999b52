// One reconstruction of a scan. Use it on the thread that owns the context.
#pragma once

#include "study/scan.h"
#include "study/volume.h"

typedef struct MiRun MiRun;

// Builds operators and sensitivity images, which can take long. Fails with MI_ERROR_MISSING where
// the scan is not complete. It works on the context that mi_scan_context() gives for `compute`.
MiRun *mi_run_new(MiScan *scan, MiCompute *compute, const MiTask *task, GError **error);
void mi_run_free(MiRun *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiRun, mi_run_free)

// Called after each update. Returning FALSE, with an error, ends the run.
typedef gboolean (*MiRunMonitor)(MiRun *run, gboolean iteration_ended, gpointer user_data,
                                 GError **error);

// Goes on until `iterations` are done in all. After Stop the latest image is kept, and a further
// call continues from it.
gboolean mi_run_advance(MiRun *run, guint iterations, MiRunMonitor monitor, gpointer user_data,
                        const MiTask *task, GError **error);

const MiSolver *mi_run_solver(const MiRun *run);
MiCompute *mi_run_compute(const MiRun *run);
gboolean mi_run_is_analytic(const MiRun *run);
// Whole iterations done.
guint mi_run_iterations(const MiRun *run);

// Arrays of double, with one value for each whole iteration.
typedef struct {
  GArray *objective; // empty for an analytic method
  GArray *errors;    // mi_image_error(); empty unless the scan has a truth
} MiRunHistory;

// These two are all that a checkpoint needs to save and to put back.
const MiRunHistory *mi_run_history(const MiRun *run);
MiSolverState mi_run_solver_state(MiRun *run);

// 1, or 2 with a locally refined box.
guint mi_run_n_grids(const MiRun *run);
// The estimate where it lies on the device.
MiVolume *mi_run_forming_volume(const MiRun *run, guint grid);
// A copy of the estimate, after the post-filter. Calls between the same two updates share it.
MiImage *mi_run_read_image(MiRun *run, guint grid, GError **error);
// Likewise, of both grids. `*detail` is NULL without a refined box, and both are after a failure.
gboolean mi_run_read_volumes(MiRun *run, MiVolume **volume, MiVolume **detail, GError **error);

// Of one subset in the order of their visits, or of all together where `subset` is -1.
MiImage *mi_run_read_sensitivity(const MiRun *run, int subset, GError **error);
