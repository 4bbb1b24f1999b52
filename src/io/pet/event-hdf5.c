// Events with free coordinates in HDF5: a data frame in any of the forms that pandas writes, a
// dataset for each column, or one plain array with a row for each event.
#include "io/ct/hdf5-file.h"
#include "io/pet/coordinates.h"

#include <string.h>

#define MAX_COLUMNS 4096

// Each row of the dataset, or of its field, has `width` numbers, of which the column is one.
typedef struct {
  char *dataset, *field; // `field` may be NULL
  gsize width, place;
} Column;

typedef struct {
  MiHdf5 *file;
  GPtrArray *names; // ends with NULL
  GArray *columns;  // of Column, one for each name
  char *plain;      // the array, where there are no names
} Contents;

static void clear_column(gpointer data) {
  Column *column = data;
  g_free(column->dataset);
  g_free(column->field);
}

static void clear_contents(Contents *contents) {
  g_clear_pointer(&contents->file, mi_hdf5_close);
  g_clear_pointer(&contents->names, g_ptr_array_unref);
  g_clear_pointer(&contents->columns, g_array_unref);
  g_free(contents->plain);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Contents, clear_contents)

static void add_columns(Contents *contents, const char *dataset, const char *field,
                        const char *const *names) {
  gsize width = g_strv_length((char **)names);
  for (gsize place = 0; place < width; place++) {
    Column column = {g_strdup(dataset), g_strdup(field), width, place};
    g_array_append_val(contents->columns, column);
    g_ptr_array_add(contents->names, g_strdup(names[place]));
  }
}

// A field of pandas' "table" format may be a block of columns. Their names are then an attribute in
// the text form of Python's pickle, where each stands on a line after "V".
static GStrv names_of_field(MiHdf5 *file, const char *dataset, const char *field) {
  g_autofree char *attribute = g_strconcat(field, "_kind", NULL);
  g_autofree char *pickle =
      g_str_has_prefix(field, "values_block_") ? mi_hdf5_read_text(file, dataset, attribute) : NULL;
  g_autoptr(GStrvBuilder) names = g_strv_builder_new();
  if (!pickle)
    g_strv_builder_add(names, field);
  for (char *rest = pickle; rest;) {
    const char *line = strsep(&rest, "\n");
    if (g_str_has_prefix(line, "V") || g_str_has_prefix(line, "aV"))
      g_strv_builder_add(names, strchr(line, 'V') + 1);
  }
  return g_strv_builder_end(names);
}

// In pandas' "fixed" format, blockN_items names the columns of blockN_values.
static GStrv names_of_block(MiHdf5 *file, const char *values) {
  int stem = (int)(strlen(values) - strlen("values"));
  g_autofree char *items = g_strdup_printf("%.*sitems", stem, values);
  g_auto(MiHid) dataset = mi_hdf5_open_dataset(file, items, NULL);
  g_auto(MiHid) type = H5Dget_type(dataset);
  g_auto(MiHid) space = H5Dget_space(dataset);
  gsize count = H5Sget_simple_extent_npoints(space), length = H5Tget_size(type);
  if (H5Tget_class(type) != H5T_STRING || H5Tis_variable_str(type) || count > MAX_COLUMNS ||
      length > MAX_COLUMNS)
    return NULL;
  g_autofree char *text = g_malloc0(count * length + 1);
  if (H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text) < 0)
    return NULL;
  GStrv names = g_new0(char *, count + 1);
  for (gsize i = 0; i < count; i++)
    names[i] = g_strndup(text + i * length, length);
  return names;
}

static void add_dataset(Contents *contents, const char *name) {
  g_auto(MiHid) dataset = mi_hdf5_open_dataset(contents->file, name, NULL);
  g_auto(MiHid) type = H5Dget_type(dataset);
  int n_fields = H5Tget_class(type) == H5T_COMPOUND ? H5Tget_nmembers(type) : 0;
  for (int i = 0; i < n_fields; i++) {
    char *field = H5Tget_member_name(type, i);
    g_auto(GStrv) names = names_of_field(contents->file, name, field);
    add_columns(contents, name, field, (const char *const *)names);
    H5free_memory(field);
  }
  g_auto(GStrv) block =
      g_str_has_suffix(name, "_values") ? names_of_block(contents->file, name) : NULL;
  const char *leaf = strrchr(name, '/') + 1;
  if (block)
    add_columns(contents, name, NULL, (const char *const *)block);
  else if (n_fields == 0 && strlen(leaf) > 1) // x, y and z alone are the motors of a CT scan
    add_columns(contents, name, NULL, (const char *[]){leaf, NULL});
}

static gboolean in_same_group(const char *one, const char *other) {
  gsize length = strrchr(one, '/') - one + 1;
  return strncmp(one, other, length) == 0 && !strchr(other + length, '/');
}

static gboolean is_plain_table(MiHdf5 *file, const char *name) {
  MiArray layout;
  return mi_hdf5_read_layout(file, name, &layout, NULL) && layout.rank == 2 &&
         mi_is_event_width(layout.shape[1]);
}

// Takes the first group whose datasets together name the columns of events.
static gboolean find_events(Contents *contents, const char *path, GError **error) {
  if (!(contents->file = mi_hdf5_open(path, error)))
    return FALSE;
  GPtrArray *names = contents->names = g_ptr_array_new_null_terminated(1, g_free, TRUE);
  contents->columns = g_array_new(FALSE, FALSE, sizeof(Column));
  g_array_set_clear_func(contents->columns, clear_column);
  g_autoptr(GPtrArray) left = mi_hdf5_list_datasets(contents->file);
  gboolean alone = left->len == 1;
  while (left->len > 0) {
    g_autofree char *first = g_strdup(left->pdata[0]);
    for (guint i = 0; i < left->len;) {
      if (!in_same_group(first, left->pdata[i])) {
        i++;
        continue;
      }
      g_autofree char *name = g_ptr_array_steal_index(left, i);
      if ((alone || g_str_has_suffix(name, "/events")) && is_plain_table(contents->file, name))
        return (contents->plain = g_steal_pointer(&name)) != NULL;
      add_dataset(contents, name);
    }
    if (names->len > 0 && mi_columns_name_events((const char *const *)names->pdata))
      return TRUE;
    g_ptr_array_set_size(names, 0);
    g_array_set_size(contents->columns, 0);
  }
  return mi_fail(error, MI_ERROR_FORMAT, _("“%s” holds no table of PET events."), path);
}

// The type that makes the library pick the column's field and turn it into doubles.
static MiHid field_type(hid_t dataset, const Column *column) {
  g_auto(MiHid) stored = H5Dget_type(dataset);
  gboolean is_block =
      H5Tget_member_class(stored, H5Tget_member_index(stored, column->field)) == H5T_ARRAY;
  g_auto(MiHid) block = H5Tarray_create2(H5T_NATIVE_DOUBLE, 1, (hsize_t[]){column->width});
  hid_t type = H5Tcreate(H5T_COMPOUND, column->width * sizeof(double));
  H5Tinsert(type, column->field, 0, is_block || column->width > 1 ? block : H5T_NATIVE_DOUBLE);
  return type;
}

static MiArray *read_column(gconstpointer file, guint index, GError **error) {
  const Contents *contents = file;
  const Column *column = &g_array_index(contents->columns, Column, index);
  g_auto(MiHid) dataset = mi_hdf5_open_dataset(contents->file, column->dataset, NULL);
  g_auto(MiHid) space = H5Dget_space(dataset);
  hsize_t shape[H5S_MAX_RANK] = {1, 1};
  int rank = H5Sget_simple_extent_dims(space, shape, NULL);
  if (rank < 1 || rank > 2 || shape[1] != (column->field ? 1 : column->width))
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("“%s” in “%s” does not have one row for each event."), column->dataset,
                        contents->file->path);
  if (!mi_hdf5_check_stored(contents->file, column->dataset, error))
    return NULL;
  g_auto(MiHid) type = column->field ? field_type(dataset, column) : H5Tcopy(H5T_NATIVE_DOUBLE);
  g_autoptr(MiArray) rows = mi_array_new(MI_FLOAT64, 2, (gsize[]){shape[0], column->width}, error);
  if (!rows ||
      !mi_hdf5_read_rows(contents->file, column->dataset, type, 0, shape[0], rows->values, error))
    return NULL;
  return mi_read_array_column(rows, column->place, error);
}

gboolean mi_event_hdf5_read(MiPetData *data, const MiPetSource *source, GError **error) {
  g_auto(Contents) contents = {0};
  if (!find_events(&contents, source->path, error))
    return FALSE;
  if (contents.plain) {
    g_autoptr(MiArray) table = mi_hdf5_read(contents.file, contents.plain, error);
    data->events = table ? mi_events_from_table(table, NULL, source, error) : NULL;
  } else {
    MiColumns columns = {(const char *const *)contents.names->pdata, read_column, &contents};
    data->events = mi_events_from_columns(&columns, source, error);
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
