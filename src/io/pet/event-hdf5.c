// Events with free coordinates in HDF5: a table with named fields as pandas writes it, a dataset
// for each column, or one plain array with a row for each event.
#include "io/ct/hdf5-file.h"
#include "io/pet/coordinates.h"

#include <string.h>

typedef struct {
  MiHdf5 *file;
  char *table;         // the dataset that has all the columns; or NULL, and then:
  GPtrArray *datasets; // one for each name
  GPtrArray *names;    // ends with NULL; empty for a plain array
} Contents;

static void clear_contents(Contents *contents) {
  g_clear_pointer(&contents->file, mi_hdf5_close);
  g_clear_pointer(&contents->datasets, g_ptr_array_unref);
  g_clear_pointer(&contents->names, g_ptr_array_unref);
  g_free(contents->table);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Contents, clear_contents)

static gboolean name_events(const GPtrArray *names) {
  return names->len > 0 && mi_columns_name_events((const char *const *)names->pdata);
}

static void list_fields(GPtrArray *names, MiHdf5 *file, const char *name) {
  g_auto(MiHid) dataset = mi_hdf5_open_dataset(file, name, NULL);
  g_auto(MiHid) type = H5Dget_type(dataset);
  int count = H5Tget_class(type) == H5T_COMPOUND ? H5Tget_nmembers(type) : 0;
  g_ptr_array_set_size(names, 0);
  for (int i = 0; i < count; i++) {
    char *field = H5Tget_member_name(type, i);
    g_ptr_array_add(names, g_strdup(field));
    H5free_memory(field);
  }
}

static gboolean is_plain_table(MiHdf5 *file, const char *name) {
  MiArray layout;
  return mi_hdf5_read_layout(file, name, &layout, NULL) && layout.rank == 2 &&
         mi_is_event_width(layout.shape[1]);
}

static gboolean find_events(Contents *contents, const char *path, GError **error) {
  if (!(contents->file = mi_hdf5_open(path, error)))
    return FALSE;
  const GPtrArray *datasets = contents->datasets = mi_hdf5_list_datasets(contents->file);
  GPtrArray *names = contents->names = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  for (guint i = 0; i < datasets->len; i++) {
    const char *name = datasets->pdata[i];
    list_fields(names, contents->file, name);
    if (name_events(names) || ((datasets->len == 1 || g_str_has_suffix(name, "/events")) &&
                               is_plain_table(contents->file, name))) {
      contents->table = g_strdup(name);
      return TRUE;
    }
  }
  g_ptr_array_set_size(names, 0);
  for (guint i = 0; i < datasets->len; i++) {
    const char *leaf = strrchr(datasets->pdata[i], '/') + 1;
    // The motors of a CT scan are called x, y and z too, but carry no hit's number.
    g_ptr_array_add(names, g_strdup(strpbrk(leaf, "012") || strlen(leaf) > 2 ? leaf : ""));
  }
  return name_events(names) ||
         mi_fail(error, MI_ERROR_FORMAT, _("“%s” holds no table of PET events."), path);
}

static MiArray *read_column(gconstpointer file, guint column, GError **error) {
  const Contents *contents = file;
  if (!contents->table)
    return mi_hdf5_read(contents->file, contents->datasets->pdata[column], error);
  g_auto(MiHid) dataset = mi_hdf5_open_dataset(contents->file, contents->table, NULL);
  g_auto(MiHid) space = H5Dget_space(dataset);
  if (H5Sget_simple_extent_ndims(space) != 1)
    return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” in “%s” is not a list of records."),
                        contents->table, contents->file->path);
  g_auto(MiHid) field = H5Tcreate(H5T_COMPOUND, sizeof(double));
  H5Tinsert(field, contents->names->pdata[column], 0, H5T_NATIVE_DOUBLE);
  gsize count = H5Sget_simple_extent_npoints(space);
  g_autoptr(MiArray) values = mi_array_new(MI_FLOAT64, 1, &count, error);
  if (!values ||
      !mi_hdf5_read_rows(contents->file, contents->table, field, 0, count, values->values, error))
    return NULL;
  return g_steal_pointer(&values);
}

gboolean mi_event_hdf5_read(MiPetData *data, const MiPetSource *source, GError **error) {
  g_auto(Contents) contents = {0};
  if (!find_events(&contents, source->path, error))
    return FALSE;
  if (contents.names->len > 0) {
    MiColumns columns = {(const char *const *)contents.names->pdata, read_column, &contents};
    data->events = mi_events_from_columns(&columns, source, error);
  } else {
    g_autoptr(MiArray) table = mi_hdf5_read(contents.file, contents.table, error);
    data->events = table ? mi_events_from_table(table, NULL, source, error) : NULL;
  }
  return data->events != NULL;
}

static gboolean recognise(const MiProbe *probe) {
  g_auto(Contents) contents = {0};
  return mi_hdf5_recognise(probe) && find_events(&contents, probe->path, NULL);
}

// It claims no suffix, since an HDF5 file that shows no events is more likely a CT scan.
const MiFormat mi_format_event_hdf5 = {
    .name = "event-hdf5",
    .title = N_("PET events with coordinates (HDF5)"),
    .holds = MI_HOLDS_PET_DATA,
    .recognise = recognise,
    .describe = mi_pet_file_describe,
};
