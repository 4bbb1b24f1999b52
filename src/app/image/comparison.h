// The earlier run that the image on show is compared with, and their difference.
//
// Signal:
//   changed ()
#pragma once

#include "app/document.h"

#define MI_TYPE_COMPARISON (mi_comparison_get_type())
G_DECLARE_FINAL_TYPE(MiComparison, mi_comparison, MI, COMPARISON, GObject)

typedef enum {
  MI_COMPARE_BESIDE,
  MI_COMPARE_DIFFERENCE,
} MiCompareMode;

MiComparison *mi_comparison_new(MiDocument *document);

// NULL ends the comparison, and so does the result's removal from the document.
void mi_comparison_set(MiComparison *self, MiResult *other, MiCompareMode mode);
MiResult *mi_comparison_get_other(MiComparison *self);
// The other's latest image or, where both are dynamic, its frame nearest in time. May be NULL.
MiVolume *mi_comparison_get_volume(MiComparison *self);
MiCompareMode mi_comparison_get_mode(MiComparison *self);
// The image on show minus the other. NULL in the other mode, and until it has been worked out.
MiVolume *mi_comparison_get_difference(MiComparison *self);
