// Reads the entries of any operator off its adjoint.
#pragma once

#include "base/sparse.h"
#include "operators/operator.h"

// Appends the entries of `op` to `entries` (of MiSparseEntry), with its rows counted from
// `first_row` and each row's columns in order. `stride` is what earlier, similar operators have
// taught about how far apart rows must be; start it at 1.
void mi_probe_entries(MiOperator *op, gsize first_row, GArray *entries, gsize *stride);

// The number of entries in one row.
gsize mi_probe_count(MiOperator *op, gsize row);
