// A study as a whole: which modality it is, which settings it has, and where opened files go.
#pragma once

#include "study/scan.h"

// NULL past the last one.
const MiModality *mi_modality_at(guint index);

// From --modality, or else from the files and settings given. It looks into the data file.
const MiModality *mi_study_modality(const MiSettings *settings);

// Of MiSetting: all that `modality` has, or all of every modality where it is NULL.
GPtrArray *mi_study_all_settings(const MiModality *modality);
// Of MiSetting: those that matter for this scan and its chosen method.
GPtrArray *mi_study_active_settings(const MiScan *scan);

// Every key must belong to the modality, and every value be valid. Fails with MI_ERROR_SETTING.
gboolean mi_study_check(const MiSettings *settings, const MiModality *modality, GError **error);

// Gives each file to the setting it suits, whatever their order. A study file replaces all
// settings, and so does a file of the other modality. Images for which the study has no use are
// added to `images`.
gboolean mi_study_add_files(MiSettings *settings, const char *const *paths, GPtrArray *images,
                            GError **error);

gboolean mi_study_save(const char *path, const MiSettings *settings, GError **error);

// Refuses an output that is one of the study's inputs, or that cannot be written.
gboolean mi_study_check_output(const MiSettings *settings, const char *output, GError **error);

// The michelo-cli line that reconstructs the study, for a POSIX shell. It is valid UTF-8 whatever
// the names of the files.
char *mi_study_command_line(const MiSettings *settings);
