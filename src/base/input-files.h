// The files that some work has read, those that other files refer to included. While such a list
// exists, no MiWriter on any thread replaces a file in it.
#pragma once

#include "base/error.h"

typedef struct MiInputFiles MiInputFiles;

// Gathers what this thread reads until mi_input_files_end(). Lists nest, and all open ones gather.
MiInputFiles *mi_input_files_begin(void);
// Afterwards the list never changes.
void mi_input_files_end(MiInputFiles *files);
MiInputFiles *mi_input_files_ref(MiInputFiles *files);
// The last reference also ends the list.
void mi_input_files_unref(MiInputFiles *files);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiInputFiles, mi_input_files_unref)

// mi_file_map() does this. Call it for a file that is read in another way, or on another thread.
void mi_input_files_note(const char *path);
void mi_input_files_note_all(const MiInputFiles *files);

// Their absolute paths, borrowed. NULL where a file has changed since it was read.
GPtrArray *mi_input_files_list(const MiInputFiles *files, GError **error);

// Refuses a file of any existing list, under whatever name or link.
gboolean mi_input_files_check_output(const char *path, GError **error);
// For an editor that saves over what it has read: this thread may replace these files, until it
// passes NULL.
void mi_input_files_set_edited(MiInputFiles *files);
