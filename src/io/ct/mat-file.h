// MATLAB files, through matio.
#pragma once

#include "base/array.h"
#include "io/format.h"

#include <matio.h>

// An open file holds the lock of io/ct/hdf5-file.h, since version 7.3 is HDF5.
typedef mat_t MiMat;

// Refuses a file that holds less than it claims, which the library would fill up with zeros.
MiMat *mi_mat_open(const char *path, GError **error);
void mi_mat_close(MiMat *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiMat, mi_mat_close)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(matvar_t, Mat_VarFree)

gboolean mi_mat_recognise(const MiProbe *probe);

// A dense array of real numbers, or NULL with an error. MATLAB's first axis varies fastest, so the
// shape is reversed. `path` is only named in errors.
MiArray *mi_mat_to_array(const matvar_t *variable, const char *path, GError **error);
