// What is computed from a PET scan: the functions of its MiModality, and their common steps.
#pragma once

#include "study/pet/part.h"

MiProblem *mi_pet_prepare(const MiScan *parent, MiCompute *compute, const MiTask *task,
                          GError **error);
gboolean mi_pet_project(const MiScan *parent, const MiImage *image, const char *output,
                        MiCompute *compute, const MiTask *task, GError **error);
MiImage *mi_pet_backproject(const MiScan *parent, MiCompute *compute, const MiTask *task,
                            GError **error);
struct MiSystem *mi_pet_system(const MiScan *parent, int subset, MiCompute *compute,
                               const MiTask *task, GError **error);
gboolean mi_pet_convert(const MiScan *parent, const char *output, const MiTask *task,
                        GError **error);
MiScan *mi_pet_frame(const MiScan *parent, guint index, const MiTask *task, GError **error);

// Whether the scan has what a projection needs. It may lack data.
gboolean mi_pet_check_lines(const MiPetScan *scan, GError **error);
// For MiPetScan.kept.
GArray *mi_pet_kept_new(void);
// As mi_pet_data_write(), or as a bare array [TOF bin][plane][view][radial] for .npy.
gboolean mi_pet_write_sinogram_file(const char *output, const MiPetData *data, const MiTask *task,
                                    GError **error);
// In the scan's `layout`: arc-corrected again if need be.
gboolean mi_pet_write_sinogram(const MiPetScan *scan, MiSinogram *sinogram, const char *output,
                               const MiTask *task, GError **error);
// The scan as it is written to `output`: with a map where that is a sinogram file, and without one
// where it cannot hold a sinogram.
MiScan *mi_pet_scan_for_output(const MiPetScan *scan, const char *output, GError **error);

// precorrect.c
// The factors that stay in the model, which are 0 where the data could not be corrected.
MiBuffer *mi_pet_part_model_factors(const MiPetPart *part, MiCompute *compute);
// Fills the subset's data and background.
void mi_pet_part_precorrect(const MiPetPart *part, MiSubset *subset, MiCompute *compute);
// The scan that is reconstructed. Where gaps are to be filled, that is one without gaps or
// corrections, whose sinogram is the corrected and filled one of `scan`.
MiScan *mi_pet_scan_as_modelled(const MiPetScan *scan, MiCompute *compute, const MiTask *task,
                                GError **error);

// quantity.c
// A sinogram of the map's shape that takes over `values`.
MiSinogram *mi_pet_wrap_sinogram(const MiSinogramMap *map, int tof_bins, float *values,
                                 GError **error);
// The whole of a quantity, in the scan's map; the corrected data keep their TOF bins. `known` (may
// be NULL) then receives 1 for the bins that were measured or filled, and 0 for the others.
MiSinogram *mi_pet_quantity_sinogram(const MiPetScan *scan, MiPetQuantity quantity,
                                     MiSinogram **known, MiCompute *compute, const MiTask *task,
                                     GError **error);

// subsets.c. Both give one MiPetPart for each subset, in the order of their visits.
// The scanner's bins. For events, these are the bins that each subset's events could fall in.
GPtrArray *mi_pet_deal_bins(const MiPetScan *scan, guint n_subsets, GError **error);
// What is reconstructed: those bins, or the listed lines that can be used.
GPtrArray *mi_pet_deal_data(const MiPetScan *scan, guint n_subsets, const MiTask *task,
                            GError **error);
// Whether events fall into the same subsets as their bins, so that each has its own sensitivity.
gboolean mi_pet_deals_events_by_bin(const MiPetScan *scan);

// sensitivity.c
// Gᵀ m over the bins of `part`, without time of flight or blur. It reports progress from `from` to
// `to`.
MiBuffer *mi_pet_sum_bins(const MiPetPart *part, const MiGrid *grid, MiCompute *compute,
                          const MiTask *task, double from, double to);
// The sensitivity of list-mode data over all subsets, likewise before the blur, unless supplied.
MiBuffer *mi_pet_list_sensitivity(const MiPetScan *scan, MiCompute *compute, const MiTask *task,
                                  GError **error);
// Applies the blur's adjoint in place and, under --compat, YRT-PET's thresholds.
void mi_pet_finish_sensitivity(const MiPetScan *scan, MiBuffer *sensitivity);

// Whether each subset gets an equal share of one image.
gboolean mi_pet_subsets_share_sensitivity(const MiPetScan *scan);

// sensitivity-cache.c
// A name for the subsets' sensitivity images, or NULL where they are not to be cached.
char *mi_pet_sensitivity_key(const MiPetScan *scan, const MiProblem *problem);
// Returns whether the cache had them.
gboolean mi_pet_fetch_sensitivity(MiProblem *problem, const MiPetScan *scan, const char *key,
                                  const MiTask *task);
void mi_pet_store_sensitivity(const MiProblem *problem, const MiPetScan *scan, const char *key);

// fbp.c
MiInverse *mi_pet_inverse_new(const MiPetScan *scan, MiCompute *compute, const MiTask *task,
                              GError **error);
