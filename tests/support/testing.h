// What the tests have in common.
#pragma once

#include "base/random.h"
#include "operators/operator.h"

// g_test_init(), with the user's own folders replaced by empty ones.
void mi_test_init(int *argc, char ***argv);

// Returned paths last as long as the process.

// A file in this process's temporary folder, which is removed at exit.
const char *mi_test_path(const char *name);
// Such a file, written. A negative length takes `contents` as a string.
const char *mi_test_file(const char *name, const void *contents, gssize length);
const char *mi_test_source_path(const char *relative);
const char *mi_test_build_path(const char *relative);

// Reference results and real scans, in ../shared or $MICHELO_SHARED.
const char *mi_test_shared(const char *format, ...) G_GNUC_PRINTF(1, 2);
// Where that folder is absent this skips the test, or fails it in CI.
gboolean mi_test_have_shared(void);

// The process's one context, set to `shape`.
MiCompute *mi_test_compute(MiShape shape);
// Adds `path`/cpu and `path`/gpu.
void mi_test_add_shapes(const char *path, void (*test)(MiCompute *compute));
// Fails the test if the context holds a failure.
void mi_test_finish(MiCompute *compute);

MiBuffer *mi_test_random_vector(MiCompute *compute, gsize length, guint64 seed, double low,
                                double high);
// A host copy for g_free(), after mi_test_finish().
float *mi_test_read(const MiBuffer *vector);

// ‖found − expected‖ / ‖expected‖; infinite where a value is not finite or `expected` is all zero.
double mi_test_relative_l2(const float *found, const float *expected, gsize count);
// max |found − expected| / max |expected|, likewise.
double mi_test_relative_max(const float *found, const float *expected, gsize count);

// ⟨A x, y⟩ = ⟨x, Aᵀ y⟩ for seeded random x and y, both positive and of mixed sign.
void mi_assert_adjoint(MiOperator *op, double tolerance);

// `*error` must be set and mention each of the NULL-terminated strings. Clears it.
void mi_assert_error_mentions(GError **error, ...) G_GNUC_NULL_TERMINATED;
