// How much of a dataset a file really stores. The library makes up the rest from a fill value.
#include "base/memory.h"
#include "io/ct/hdf5-file.h"
#include "io/neighbour.h"
#include "io/unpacking.h"

#include <glib/gstdio.h>
#include <limits.h>
#include <string.h>

// In bytes. As doubles, absurd sizes cannot overflow.
static double bytes_of(hid_t dataset, const hsize_t *shape, int rank) {
  g_auto(MiHid) type = H5Dget_type(dataset);
  double bytes = (double)H5Tget_size(type);
  for (int axis = 0; axis < rank; axis++)
    bytes *= (double)shape[axis];
  return bytes;
}

double mi_hdf5_chunk_bytes(hid_t dataset) {
  g_auto(MiHid) creation = H5Dget_create_plist(dataset);
  hsize_t chunk[H5S_MAX_RANK];
  int rank = H5Pget_chunk(creation, H5S_MAX_RANK, chunk);
  return rank > 0 ? bytes_of(dataset, chunk, MIN(rank, H5S_MAX_RANK)) : 0;
}

// Nothing is known of how far other filters than these can shrink their input.
static double greatest_ratio(hid_t creation) {
  double ratio = 1;
  for (int i = 0; i < H5Pget_nfilters(creation); i++) {
    H5Z_filter_t filter = H5Pget_filter2(creation, i, NULL, NULL, NULL, 0, NULL, NULL);
    ratio *= filter == H5Z_FILTER_DEFLATE ? MI_MAX_DEFLATE_RATIO
             : filter == H5Z_FILTER_SHUFFLE || filter == H5Z_FILTER_FLETCHER32 ? 1
                                                                               : G_MAXUINT32;
  }
  return ratio;
}

static double size_of_neighbour(const MiHdf5 *file, const char *name) {
  g_autofree char *path = mi_path_named_in(file->path, name);
  GStatBuf status;
  return g_stat(path, &status) == 0 ? (double)status.st_size : 0;
}

static double stored_externally(const MiHdf5 *file, hid_t creation) {
  double bytes = 0;
  for (int i = 0; i < H5Pget_external_count(creation); i++) {
    char name[PATH_MAX] = "";
    H5Pget_external(creation, i, sizeof name - 1, name, NULL, NULL);
    bytes += size_of_neighbour(file, name);
  }
  return bytes;
}

// The parts of a virtual dataset whose files are there. A pattern of names could stand for any
// size.
static double stored_virtually(const MiHdf5 *file, hid_t dataset, hid_t creation) {
  size_t parts = 0;
  double values = 0;
  H5Pget_virtual_count(creation, &parts);
  for (size_t i = 0; i < parts; i++) {
    char name[PATH_MAX] = "";
    H5Pget_virtual_filename(creation, i, name, sizeof name);
    g_auto(MiHid) part = H5Pget_virtual_vspace(creation, i);
    if (strchr(name, '%') || size_of_neighbour(file, name) > 0)
      values += (double)(hsize_t)H5Sget_select_npoints(part);
  }
  return values * bytes_of(dataset, NULL, 0);
}

static double stored_bytes(const MiHdf5 *file, hid_t dataset, hid_t space) {
  g_auto(MiHid) creation = H5Dget_create_plist(dataset);
  if (H5Pget_layout(creation) == H5D_VIRTUAL)
    return stored_virtually(file, dataset, creation);
  if (H5Pget_external_count(creation) > 0)
    return stored_externally(file, creation);
  g_auto(MiHid) holder = H5Iget_file_id(dataset);
  hsize_t file_size = 0, chunks = 0, used = H5Dget_storage_size(dataset);
  H5Fget_filesize(holder, &file_size);
  double most = (double)MIN(used, file_size) * greatest_ratio(creation);
  if (H5Pget_layout(creation) != H5D_CHUNKED || H5Dget_num_chunks(dataset, space, &chunks) < 0)
    return most;
  double in_chunks = (double)chunks * mi_hdf5_chunk_bytes(dataset);
  return in_chunks <= most ? in_chunks : -1;
}

gboolean mi_hdf5_check_stored(MiHdf5 *file, const char *name, GError **error) {
  g_auto(MiHid) dataset = mi_hdf5_open_dataset(file, name, error);
  if (dataset < 0)
    return FALSE;
  g_auto(MiHid) space = H5Dget_space(dataset);
  hsize_t shape[H5S_MAX_RANK];
  int rank = H5Sget_simple_extent_dims(space, shape, NULL);
  double claimed = bytes_of(dataset, shape, rank), stored = stored_bytes(file, dataset, space);
  if (stored < 0)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” in “%s” is damaged: its chunks are too short for their stated size."),
                   name, file->path);
  return claimed - stored <= MI_HDF5_MAX_UNWRITTEN ||
         mi_fail(error, MI_ERROR_FORMAT,
                 _("“%s” in “%s” claims %.0f bytes, but only %.0f are stored. It is damaged or "
                   "unfinished, or files that it links to are missing."),
                 name, file->path, claimed, stored);
}
