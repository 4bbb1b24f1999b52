// What is computed from a PET scan: the functions of its MiModality, and their common steps.
#pragma once

#include "study/pet/part.h"

MiProblem *mi_pet_prepare(const MiScan *scan, MiCompute *compute, const MiTask *task,
                          GError **error);
gboolean mi_pet_project(const MiScan *scan, const MiImage *image, const char *output,
                        MiCompute *compute, const MiTask *task, GError **error);
MiImage *mi_pet_backproject(const MiScan *scan, MiCompute *compute, const MiTask *task,
                            GError **error);
gboolean mi_pet_convert(const MiScan *scan, const char *output, const MiTask *task, GError **error);

// subsets.c. Both give one MiPetPart for each subset, in the order of their visits.
// The scanner's bins. For events, these are the bins that each subset's events could fall in.
GPtrArray *mi_pet_deal_bins(const MiPetScan *scan, guint n_subsets, GError **error);
// The listed lines that can be used.
GPtrArray *mi_pet_deal_lines(const MiPetScan *scan, guint n_subsets, const MiTask *task,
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

// fbp.c
MiInverse *mi_pet_inverse_new(const MiPetScan *scan, MiCompute *compute, const MiTask *task,
                              GError **error);
