// A study on disk (.michelo): versioned JSON that holds the chosen settings, with the paths of its
// inputs relative to itself.
#pragma once

#include "base/settings.h"
#include "io/format.h"

extern const MiFormat mi_format_study;

// Paths come back absolute.
MiSettings *mi_study_file_read(const char *path, GError **error);
// The two halves of that, for files that hold more than a study. `path` is the one that was read.
gboolean mi_study_check_version(const json_t *root, const char *path, GError **error);
MiSettings *mi_study_from_json(const json_t *object, const char *path, GError **error);
// `known` lists the MiSetting of each key, which tells paths and numbers from other text.
gboolean mi_study_file_write(const char *path, const MiSettings *settings, const GPtrArray *known,
                             GError **error);
// What that would write.
json_t *mi_study_to_json(const char *path, const MiSettings *settings, const GPtrArray *known,
                         GError **error);
