// Settings that a tool changes by dragging. They are found by key, so the page knows no modality's.
#pragma once

#include "app/document.h"

// NULL where the document's scan has no grid, or no use for that setting.
const MiSetting *mi_offered_setting(MiDocument *document, const char *key);
// NULL `numbers` go back to the default.
void mi_set_dragged_numbers(MiDocument *document, const char *key, const double *numbers,
                            guint count);
