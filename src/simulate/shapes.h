// The shapes that a user adds to a phantom.
#pragma once

#include "base/phantom.h"
#include "base/settings.h"

extern const MiSetting mi_setting_shapes;
// In the order of MiSolidKind, ending with a NULL name.
extern const MiChoice mi_shape_kinds[];

// Of MiSolid, with equal half sizes. `text` may be NULL.
GArray *mi_shapes_parse(const char *text, GError **error);
char *mi_shapes_print(const GArray *shapes);
