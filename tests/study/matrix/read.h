// Reads an exported matrix back, with the libraries alone.
#pragma once

#include "base/array.h"

// NULL where the archive has no such member.
MiArray *read_member(const char *name, const char *member);

// A x, or with `adjoint` Aᵀ x, from a .npz or .mat file in the test's folder.
MiArray *multiply(const char *name, const float *x, gsize length, gboolean adjoint);
