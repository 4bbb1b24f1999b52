// Which column of GATE's ASCII coincidences holds what.
#pragma once

#include "io/pet/gate.h"

#define MI_GATE_MAX_COLUMNS 64

// A column is told by its looks: 'i' for a whole number, 't' for a long number such as a time,
// and 'f' for any other.
typedef struct {
  char looks[MI_GATE_MAX_COLUMNS + 1];
} MiGateLooks;

typedef struct {
  guint count;
  guint fields;                     // the MI_GATE_BIT() of those that both photons have
  int targets[MI_GATE_MAX_COLUMNS]; // photon * MI_GATE_N_FIELDS + field, or -1
} MiGateColumns;

// From `mask`. Where that is NULL: the fields on whose columns all masks with these looks agree.
gboolean mi_gate_find_columns(MiGateColumns *columns, const MiGateLooks *looks, const char *mask,
                              const char *path, const MiTask *task, GError **error);
