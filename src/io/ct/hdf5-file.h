// Reading HDF5 files with errors that name the file and the dataset.
#pragma once

#include "base/array.h"
#include "io/format.h"

#include <hdf5.h>

// The library is not thread-safe, so an open file holds a process-wide recursive lock: close it
// soon, on the thread that opened it. The library's own printing of errors is turned off.
typedef struct {
  hid_t id;
  char *path;
} MiHdf5;

// Links may form cycles, so walks through a file end here.
#define MI_HDF5_MAX_DEPTH 8
#define MI_HDF5_MAX_VISITS 20000
// A writer may leave out parts of a dataset that hold its fill value, but not more bytes than this.
#define MI_HDF5_MAX_UNWRITTEN (16 << 20)

MiHdf5 *mi_hdf5_open(const char *path, GError **error);
// For vetting.h alone. Negative on failure.
hid_t mi_hdf5_open_unvetted(const char *path);
void mi_hdf5_close(MiHdf5 *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiHdf5, mi_hdf5_close)

// The lock alone, for other libraries that call HDF5.
void mi_hdf5_lock(void);
void mi_hdf5_unlock(void);

// Any identifier of the library's, for `g_auto(MiHid) type = H5Dget_type(dataset);`
typedef hid_t MiHid;
G_DEFINE_AUTO_CLEANUP_FREE_FUNC(MiHid, H5Idec_ref, H5I_INVALID_HID)

gboolean mi_hdf5_recognise(const MiProbe *probe);

// FALSE also where a group on the way is absent, or a link dangles.
gboolean mi_hdf5_exists(MiHdf5 *file, const char *name);
// The full names of all datasets that can be reached, also through soft and external links.
GPtrArray *mi_hdf5_list_datasets(MiHdf5 *file);
// The text of an object's attribute, or of the dataset itself where `attribute` is NULL. NULL
// where there is none.
char *mi_hdf5_read_text(MiHdf5 *file, const char *name, const char *attribute);

// Negative on failure. The error of a dangling link names the file that it leads to.
MiHid mi_hdf5_open_dataset(MiHdf5 *file, const char *name, GError **error);
// Fills all of `layout` but its values. Fails unless the dataset holds plain numbers.
gboolean mi_hdf5_read_layout(MiHdf5 *file, const char *name, MiArray *layout, GError **error);
// Fails where the file does not store what the dataset claims. Call it before setting memory aside.
gboolean mi_hdf5_check_stored(MiHdf5 *file, const char *name, GError **error);
// 0 for a dataset without chunks.
double mi_hdf5_chunk_bytes(hid_t dataset);
MiArray *mi_hdf5_read(MiHdf5 *file, const char *name, GError **error);
// Entries first .. first + count - 1 of the slowest axis, converted to `memory_type`, which may be
// a compound that picks fields by name.
gboolean mi_hdf5_read_rows(MiHdf5 *file, const char *name, hid_t memory_type, gsize first,
                           gsize count, void *values, GError **error);
