#pragma once
#include "study/pet/scan.h"
static inline MiOperator *pending_variant(MiCompute *compute, const MiGrid *grid,
                                          const MiPsfField *field) {
  mi_compute_fail(compute, MI_ERROR_SETTING, "not there yet");
  return NULL;
}
