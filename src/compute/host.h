// Contexts that keep their buffers in the computer's own memory, and run the kernels of vectors and
// solvers as C (kernels/host.h). What differs is who projects:
//
//   plain      the C projectors of operators/plain, on vectors of doubles
//   streaming  OpenCL devices, its members, piece by piece (operators/stream)
//
// Either stands in for a parent, whose pause function and cancellable it obeys.
#pragma once

#include "compute/buffer.h"

MiCompute *mi_compute_new_plain(MiCompute *parent);
// `members` holds one MiCompute or more, which nothing else uses. It gets a new reference.
MiCompute *mi_compute_new_streaming(MiCompute *parent, GPtrArray *members);

gboolean mi_compute_is_host(const MiCompute *compute);
gboolean mi_compute_is_plain(const MiCompute *compute);
gboolean mi_compute_is_streaming(const MiCompute *compute);

// The values of a vector of a plain context, and of a streaming one. NULL for a NULL vector.
double *mi_vector_doubles(const MiBuffer *x);
float *mi_vector_floats(const MiBuffer *x);

// 0 unless the context streams.
guint mi_compute_n_members(const MiCompute *compute);
MiCompute *mi_compute_member(const MiCompute *compute, guint index);

// Each member's share of the team's speed, which sum to 1; all 0 until they have been measured.
double *mi_compute_member_shares(MiCompute *compute);

// Calls `work` for every member, each on a thread of its own, and pauses `compute` while it waits.
// Stop or a failure ends the work of all, and stays with `compute`.
typedef void (*MiMemberWork)(MiCompute *member, guint index, gpointer data);
void mi_compute_run_members(MiCompute *compute, MiMemberWork work, gpointer data);
