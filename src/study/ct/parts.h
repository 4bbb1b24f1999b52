// The parts that mi_modality_ct is put together from.
#pragma once

#include "ct/survey.h"
#include "study/ct/scan.h"
#include "study/ct/settings.h"

// What the steps of loading hand on to each other.
typedef struct {
  MiCtScan *scan;
  MiSettings *settings;
  MiCache *cache;
  const MiTask *task;
  MiSurvey survey;         // all zeros without projections
  int detector[2];         // as in the files; zeros where unknown
  MiDetectorWindow window; // as in the files
  GString *data_variant;   // spells out all that the projections depend on, for the cache
  MiOrbit orbit;           // from the form
  MiArray *angles;         // from --angles, or NULL
  gboolean sense_is_open;  // neither the user nor a file has settled the sense of rotation
} MiCtLoad;

// In this order.
gboolean mi_ct_load_files(MiCtLoad *load, GError **error);
gboolean mi_ct_load_geometry(MiCtLoad *load, GError **error);
gboolean mi_ct_load_projections(MiCtLoad *load, GError **error);
gboolean mi_ct_load_axis(MiCtLoad *load, GError **error);

// The geometry from the form, with the images lying as in the files. Where the form is incomplete,
// `*geometry` stays NULL and the scan says what is missing.
gboolean mi_ct_load_orbit(MiCtLoad *load, MiCtGeometry **geometry, GError **error);

// Sets the scan's `whole` from such a geometry.
void mi_ct_load_set_whole(MiCtLoad *load, const MiCtGeometry *stored);

void mi_ct_list_settings(GPtrArray *list, const MiScan *scan);

// Adds to the advice of a scan that has its geometry and its grid.
void mi_ct_advise(MiCtScan *scan);
// Likewise.
void mi_ct_estimate_memory(MiCtScan *scan);

// As the settings have it; see mi_ct_scan_model().
MiCtModel mi_ct_scan_chosen_model(const MiCtScan *scan);

// 1 unless the algorithm uses subsets.
guint mi_ct_count_subsets(const MiCtScan *scan);
gboolean mi_ct_check_subsets(const MiCtScan *scan, guint n_subsets, GError **error);
// Of a subset, counted in the order of the visits. It has every `n_subsets`-th view from there.
guint mi_ct_first_view(guint subset, guint n_subsets);
// On the scan's grid and its refined box, for some of its views.
MiOperator *mi_ct_scan_projector(const MiCtScan *scan, const MiCtGeometry *views,
                                 const MiCtModel *model, MiCompute *compute);
MiProblem *mi_ct_prepare(const MiScan *base, MiCompute *compute, const MiTask *task,
                         GError **error);
gboolean mi_ct_project(const MiScan *base, const MiImage *image, const char *output,
                       MiCompute *compute, const MiTask *task, GError **error);
MiImage *mi_ct_backproject(const MiScan *base, MiCompute *compute, const MiTask *task,
                           GError **error);
struct MiSystem *mi_ct_system(const MiScan *base, int subset, MiCompute *compute,
                              const MiTask *task, GError **error);
gboolean mi_ct_convert(const MiScan *base, const char *output, const MiTask *task, GError **error);

extern const MiExample mi_ct_examples[];
