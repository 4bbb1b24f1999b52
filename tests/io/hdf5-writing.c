#include "io/hdf5-writing.h"

#include <string.h>

MiHid create_hdf5(const char *path) {
  H5dont_atexit(); // as the readers ask, which only counts before the first call
  hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  g_assert_cmpint(file, >=, 0);
  return file;
}

void write_stored_dataset(hid_t file, const char *name, hid_t type, int rank, const hsize_t *shape,
                          const void *values, hid_t creation) {
  g_auto(MiHid) space = H5Screate_simple(rank, shape, NULL);
  g_auto(MiHid) linking = H5Pcreate(H5P_LINK_CREATE);
  H5Pset_create_intermediate_group(linking, 1);
  // Without dates, the same calls give the same bytes.
  g_auto(MiHid) dateless =
      creation == H5P_DEFAULT ? H5Pcreate(H5P_DATASET_CREATE) : H5Pcopy(creation);
  H5Pset_obj_track_times(dateless, FALSE);
  g_auto(MiHid) dataset = H5Dcreate2(file, name, type, space, linking, dateless, H5P_DEFAULT);
  g_assert_cmpint(dataset, >=, 0);
  if (values)
    g_assert_cmpint(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), >=, 0);
}

void write_dataset(hid_t file, const char *name, hid_t type, int rank, const hsize_t *shape,
                   const void *values) {
  write_stored_dataset(file, name, type, rank, shape, values, H5P_DEFAULT);
}

void write_hdf5_text(hid_t file, const char *name, const char *attribute, const char *text) {
  g_auto(MiHid) type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, strlen(text));
  if (!attribute) {
    write_dataset(file, name, type, 0, NULL, text);
    return;
  }
  g_auto(MiHid) space = H5Screate(H5S_SCALAR);
  g_auto(MiHid) holder =
      H5Acreate_by_name(file, name, attribute, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  g_assert_cmpint(H5Awrite(holder, type, text), >=, 0);
}

MiHid deflated_chunks(int rank, const hsize_t *chunk) {
  hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
  H5Pset_chunk(creation, rank, chunk);
  H5Pset_deflate(creation, 1);
  return creation;
}
