// Makes the HDF5 files that tests read. A failure fails the test.
#pragma once

#include "io/ct/hdf5-file.h"

// An empty file.
MiHid create_hdf5(const char *path);
// Makes the groups on the way. `values` may be NULL, which leaves the dataset without any.
// `creation` is H5P_DEFAULT, or says how it is stored.
void write_stored_dataset(hid_t file, const char *name, hid_t type, int rank, const hsize_t *shape,
                          const void *values, hid_t creation);
void write_dataset(hid_t file, const char *name, hid_t type, int rank, const hsize_t *shape,
                   const void *values);
// An attribute of `name`, or a dataset where `attribute` is NULL.
void write_hdf5_text(hid_t file, const char *name, const char *attribute, const char *text);
// Such a `creation`.
MiHid deflated_chunks(int rank, const hsize_t *chunk);
