// Reading whole files, and writing them so that a failure never harms what was there.
#pragma once

#include "base/error.h"

// The file's contents, mapped. Empty files and folders are refused.
GBytes *mi_file_map(const char *path, GError **error);
// Likewise, for a look that does not make the file an input (base/input-files.h).
GBytes *mi_file_peek(const char *path, GError **error);

// Ignores letter case.
gboolean mi_path_has_suffix(const char *path, const char *suffix);
// `name` as a file beside `path` refers to it: absolute, or relative to the folder of `path`.
char *mi_path_beside(const char *path, const char *name);
// `path` relative to `folder`.
char *mi_path_relative(const char *path, const char *folder);
// With `tag` before the extension: "a.nii.gz" and "_box" give "a_box.nii.gz".
char *mi_path_with_tag(const char *path, const char *tag);
gboolean mi_path_same_file(const char *a, const char *b);

// Writes to a temporary file in the target's folder, which replaces the target on commit. Nothing
// is left of a writer that is freed uncommitted.
typedef struct MiWriter MiWriter;

MiWriter *mi_writer_new(const char *path, GError **error);
void mi_writer_free(MiWriter *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiWriter, mi_writer_free)

// A failure is kept, and reported by the commit.
void mi_writer_put(MiWriter *writer, const void *bytes, gsize length);
// Instead, for a library that takes a descriptor and closes it.
int mi_writer_dup_descriptor(MiWriter *writer);
// The last resort, for a library that opens a file by name, and writes it in place. If the process
// is killed, this hidden file stays until the next write into its folder.
const char *mi_writer_temporary_path(MiWriter *writer);
gboolean mi_writer_commit(MiWriter *writer, GError **error);

// Files that belong together, such as a header and its data. What this thread commits after the
// beginning waits, and replaces its targets at mi_outputs_commit(), all or none. Until then it
// cannot be read. Outputs that begin within others join them.
typedef struct MiOutputs MiOutputs;

MiOutputs *mi_outputs_begin(void);
gboolean mi_outputs_commit(MiOutputs *outputs, GError **error);
// Drops the files that still wait.
void mi_outputs_free(MiOutputs *outputs);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiOutputs, mi_outputs_free)

gboolean mi_file_write(const char *path, const void *bytes, gsize length, GError **error);
// Fails early, before long work, where `path` could not be written.
gboolean mi_file_check_writable(const char *path, GError **error);
