// Finds the inputs of a study again after they have been moved. All of these look at the disk.
#pragma once

#include "base/settings.h"

// Of MiSetting: those that name a file or folder which is not there, the data first.
GPtrArray *mi_inputs_missing(const MiSettings *settings);

// Looks for each missing input in `folder`: "/a/b/c" as a/b/c, as b/c, and as c.
void mi_inputs_find_in(MiSettings *settings, const char *folder);

// Gives a missing input its new `path`. The other missing ones are looked for where they would be
// had they moved with it, and then beside it.
void mi_inputs_locate(MiSettings *settings, const MiSetting *setting, const char *path);
