#include "io/ct/hdf5-file.h"

#include "base/memory.h"
#include "io/ct/vetting.h"

#include <string.h>

#define SIGNATURE "\x89HDF\r\n\x1a\n"
#define MAX_TEXT 65536

static GRecMutex library_lock;

static herr_t keep_innermost(unsigned depth, const H5E_error2_t *entry, void *data) {
  char **reason = data;
  if (!*reason)
    *reason = g_utf8_make_valid(entry->desc, -1);
  return 0;
}

// Call it straight after the failure, since the next call clears the library's stack.
static gboolean fail(const char *path, const char *name, GError **error) {
  g_autofree char *reason = NULL;
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &reason);
  const char *why = reason ? reason : _("no reason given");
  if (name)
    return mi_fail(error, MI_ERROR_FORMAT, _("HDF5 fails on “%s” in “%s”: %s."), name, path, why);
  guint64 found = 0, expected = 0;
  const char *end = strstr(why, "eof = "), *stored = strstr(why, "stored_eof = ");
  if (end && stored) {
    found = g_ascii_strtoull(strchr(end, '=') + 1, NULL, 10);
    expected = g_ascii_strtoull(strchr(stored, '=') + 1, NULL, 10);
  }
  if (expected > found)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” is cut short: %zu bytes were expected, but %zu were found."), path,
                   (gsize)expected, (gsize)found);
  return mi_fail(error, MI_ERROR_FORMAT, _("“%s” cannot be opened as HDF5: %s."), path, why);
}

void mi_hdf5_lock(void) {
  g_rec_mutex_lock(&library_lock);
  // After a damaged file the library cannot tidy up at exit, and says so at length.
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

void mi_hdf5_unlock(void) {
  g_rec_mutex_unlock(&library_lock);
}

hid_t mi_hdf5_open_unvetted(const char *path) {
  static hid_t access;
  if (!access) {
    access = H5Pcreate(H5P_FILE_ACCESS);
    // Locks fail on network file systems, and on files that an instrument still has open.
    H5Pset_file_locking(access, FALSE, TRUE);
  }
  return H5Fopen(path, H5F_ACC_RDONLY, access);
}

MiHdf5 *mi_hdf5_open(const char *path, GError **error) {
  if (!mi_vet_once(path, mi_vet_hdf5, error))
    return NULL;
  mi_hdf5_lock();
  g_autoptr(MiHdf5) file = g_new0(MiHdf5, 1);
  file->path = g_strdup(path);
  file->id = mi_hdf5_open_unvetted(path);
  return file->id >= 0 || fail(path, NULL, error) ? g_steal_pointer(&file) : NULL;
}

void mi_hdf5_close(MiHdf5 *file) {
  if (file->id >= 0)
    H5Fclose(file->id);
  g_free(file->path);
  g_free(file);
  mi_hdf5_unlock();
}

gboolean mi_hdf5_recognise(const MiProbe *probe) {
  return mi_probe_starts_with(probe, SIGNATURE, strlen(SIGNATURE));
}

gboolean mi_hdf5_exists(MiHdf5 *file, const char *name) {
  g_auto(MiHid) object = H5Oopen(file->id, name, H5P_DEFAULT);
  return object >= 0;
}

typedef struct {
  GPtrArray *names;
  const char *group;
  guint depth, *visits;
} Walk;

static herr_t visit(hid_t group, const char *member, const H5L_info_t *link, void *data) {
  const Walk *walk = data;
  g_autofree char *name = g_strconcat(walk->group, "/", member, NULL);
  g_auto(MiHid) object = H5Oopen(group, member, H5P_DEFAULT);
  H5I_type_t kind = object >= 0 ? H5Iget_type(object) : H5I_BADID;
  if (kind == H5I_DATASET) {
    g_ptr_array_add(walk->names, g_steal_pointer(&name));
  } else if (kind == H5I_GROUP && walk->depth < MI_HDF5_MAX_DEPTH) {
    Walk inner = {walk->names, name, walk->depth + 1, walk->visits};
    H5Literate(object, H5_INDEX_NAME, H5_ITER_INC, NULL, visit, &inner);
  }
  return ++*walk->visits >= MI_HDF5_MAX_VISITS;
}

GPtrArray *mi_hdf5_list_datasets(MiHdf5 *file) {
  Walk walk = {g_ptr_array_new_with_free_func(g_free), "", 0, &(guint){0}};
  H5Literate(file->id, H5_INDEX_NAME, H5_ITER_INC, NULL, visit, &walk);
  return walk.names;
}

char *mi_hdf5_read_text(MiHdf5 *file, const char *name, const char *attribute) {
  g_auto(MiHid) holder = attribute
                             ? H5Aopen_by_name(file->id, name, attribute, H5P_DEFAULT, H5P_DEFAULT)
                             : H5Dopen2(file->id, name, H5P_DEFAULT);
  if (holder < 0)
    return NULL;
  g_auto(MiHid) type = attribute ? H5Aget_type(holder) : H5Dget_type(holder);
  g_auto(MiHid) space = attribute ? H5Aget_space(holder) : H5Dget_space(holder);
  if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(space) != 1 ||
      H5Tget_size(type) > MAX_TEXT)
    return NULL;
  g_autofree void *buffer = g_malloc0(H5Tget_size(type) + sizeof(char *));
  if ((attribute ? H5Aread(holder, type, buffer)
                 : H5Dread(holder, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, buffer)) < 0)
    return NULL;
  if (H5Tis_variable_str(type) <= 0)
    return g_strstrip(g_utf8_make_valid(buffer, -1));
  char *stored = *(char **)buffer, *text = g_utf8_make_valid(stored ? stored : "", -1);
  H5free_memory(stored);
  return g_strstrip(text);
}

MiHid mi_hdf5_open_dataset(MiHdf5 *file, const char *name, GError **error) {
  hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
  if (dataset >= 0)
    return dataset;
  H5L_info_t link;
  char value[4096] = "";
  const char *target = NULL;
  if (H5Lget_info(file->id, name, &link, H5P_DEFAULT) >= 0 && link.type == H5L_TYPE_EXTERNAL &&
      link.u.val_size < sizeof value &&
      H5Lget_val(file->id, name, value, sizeof value, H5P_DEFAULT) >= 0 &&
      H5Lunpack_elink_val(value, link.u.val_size, NULL, &target, NULL) >= 0)
    g_set_error(error, MI_ERROR, MI_ERROR_FORMAT,
                _("“%s” in “%s” is a link into “%s”, which is missing or damaged."), name,
                file->path, target);
  else
    g_set_error(error, MI_ERROR, MI_ERROR_FORMAT, _("“%s” has no dataset “%s”."), file->path, name);
  return H5I_INVALID_HID;
}

static hid_t native_type(MiElement element) {
  const hid_t types[] = {
      [MI_UINT8] = H5T_NATIVE_UINT8,   [MI_INT8] = H5T_NATIVE_INT8,
      [MI_UINT16] = H5T_NATIVE_UINT16, [MI_INT16] = H5T_NATIVE_INT16,
      [MI_UINT32] = H5T_NATIVE_UINT32, [MI_INT32] = H5T_NATIVE_INT32,
      [MI_UINT64] = H5T_NATIVE_UINT64, [MI_INT64] = H5T_NATIVE_INT64,
      [MI_FLOAT32] = H5T_NATIVE_FLOAT, [MI_FLOAT64] = H5T_NATIVE_DOUBLE,
  };
  return types[element];
}

gboolean mi_hdf5_read_layout(MiHdf5 *file, const char *name, MiArray *layout, GError **error) {
  g_auto(MiHid) dataset = mi_hdf5_open_dataset(file, name, error);
  if (dataset < 0)
    return FALSE;
  g_auto(MiHid) type = H5Dget_type(dataset);
  g_auto(MiHid) space = H5Dget_space(dataset);
  int rank = H5Sget_simple_extent_ndims(space);
  H5T_class_t kind = H5Tget_class(type);
  if ((kind != H5T_INTEGER && kind != H5T_FLOAT) || rank < 0 || rank > MI_ARRAY_MAX_RANK)
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s” in “%s” is not an array of plain numbers."),
                   name, file->path);
  *layout = (MiArray){MI_FLOAT64, rank, .count = H5Sget_simple_extent_type(space) != H5S_NULL};
  hsize_t shape[MI_ARRAY_MAX_RANK];
  H5Sget_simple_extent_dims(space, shape, NULL);
  for (int axis = 0; axis < rank; axis++)
    layout->count = mi_size_product(layout->count, layout->shape[axis] = shape[axis]);
  g_auto(MiHid) native = H5Tget_native_type(type, H5T_DIR_ASCEND);
  for (MiElement element = 0; element < MI_FLOAT64; element++)
    if (H5Tequal(native, native_type(element)) > 0)
      layout->element = element;
  return TRUE;
}

gboolean mi_hdf5_read_rows(MiHdf5 *file, const char *name, hid_t memory_type, gsize first,
                           gsize count, void *values, GError **error) {
  g_auto(MiHid) dataset = mi_hdf5_open_dataset(file, name, error);
  if (dataset < 0)
    return FALSE;
  g_auto(MiHid) space = H5Dget_space(dataset);
  hsize_t start[H5S_MAX_RANK] = {first}, shape[H5S_MAX_RANK];
  int rank = H5Sget_simple_extent_dims(space, shape, NULL);
  shape[0] = count;
  if (rank > 0)
    H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, shape, NULL);
  g_auto(MiHid) memory = rank > 0 ? H5Screate_simple(rank, shape, NULL) : H5Screate(H5S_SCALAR);
  return H5Dread(dataset, memory_type, memory, space, H5P_DEFAULT, values) >= 0 ||
         fail(file->path, name, error);
}

MiArray *mi_hdf5_read(MiHdf5 *file, const char *name, GError **error) {
  MiArray layout;
  if (!mi_hdf5_read_layout(file, name, &layout, error) || !mi_hdf5_check_stored(file, name, error))
    return NULL;
  g_autoptr(MiArray) array = mi_array_new(layout.element, layout.rank, layout.shape, error);
  if (!array || !mi_hdf5_read_rows(file, name, native_type(layout.element), 0, layout.shape[0],
                                   array->values, error))
    return NULL;
  return g_steal_pointer(&array);
}
