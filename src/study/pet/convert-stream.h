// From a file of events to a histogram or a sinogram, without ever holding the events.
#pragma once

#include "study/scan.h"

// Whether that is all that converting the study to `output` amounts to.
gboolean mi_pet_can_stream(const MiSettings *settings, const char *output);
gboolean mi_pet_convert_stream(const MiSettings *settings, const char *output, MiFacts *facts,
                               const MiTask *task, GError **error);
