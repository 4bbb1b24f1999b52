// Looks a file over before it is handed to a library that would believe whatever it says.
#pragma once

#include "io/ct/hdf5-file.h"

typedef gboolean MiVet(GBytes *file, const char *path, GError **error);

// The HDF5 library crashes or hangs on some damaged files, so a child process tries it first.
MiVet mi_vet_hdf5;
// matio sets memory aside for any size that a file claims, and fills what is missing with zeros.
MiVet mi_vet_mat;

// Takes the lock of hdf5-file.h. A file that has passed is not looked at again until it changes.
gboolean mi_vet_once(const char *path, MiVet *vet, GError **error);
