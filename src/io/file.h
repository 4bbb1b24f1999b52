// Reading whole files, and writing them so that a failure never harms what was there.
#pragma once

#include "base/error.h"

// The file's contents, mapped. Empty files and folders are refused.
GBytes *mi_file_map(const char *path, GError **error);

// Ignores letter case.
gboolean mi_path_has_suffix(const char *path, const char *suffix);
// `name` as a file beside `path` refers to it: absolute, or relative to the folder of `path`.
char *mi_path_beside(const char *path, const char *name);
// `path` relative to `folder`.
char *mi_path_relative(const char *path, const char *folder);
// With `tag` before the extension: "a.nii.gz" and "_box" give "a_box.nii.gz".
char *mi_path_with_tag(const char *path, const char *tag);
gboolean mi_path_same_file(const char *a, const char *b);

// Writes to a temporary file beside the target, which replaces it on commit. Freeing an
// uncommitted writer removes the temporary file.
typedef struct MiWriter MiWriter;

MiWriter *mi_writer_new(const char *path, GError **error);
void mi_writer_free(MiWriter *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiWriter, mi_writer_free)

// A failure is kept, and reported by the commit.
void mi_writer_put(MiWriter *writer, const void *bytes, gsize length);
// For libraries that open a file by name. It exists, and ends as the target's name does.
const char *mi_writer_temporary_path(const MiWriter *writer);
gboolean mi_writer_commit(MiWriter *writer, GError **error);

gboolean mi_file_write(const char *path, const void *bytes, gsize length, GError **error);
// Fails early, before long work, where `path` could not be written.
gboolean mi_file_check_writable(const char *path, GError **error);
