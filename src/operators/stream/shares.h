// How a team of devices divides work, so that all finish together. Shares sum to 1.
#pragma once

#include "operators/stream/tiling.h"

// The part of `whole` that falls to member `index`. The parts follow each other without gaps.
MiSpan mi_shares_span(const double *shares, guint count, guint index, MiSpan whole);

// Moves the shares, by `weight` from 0 to 1, towards the speeds that a pass has shown.
void mi_shares_learn(double *shares, guint count, const gsize *items, const double *seconds,
                     double weight);

// Whether work divided by `used` takes noticeably longer than by `best`.
gboolean mi_shares_outdated(const double *used, const double *best, guint count);
