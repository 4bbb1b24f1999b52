#include "io/pet/petlink-header.h"

#include "io/file.h"
#include "io/text.h"

#include <math.h>
#include <string.h>

#define DATA_FILE_KEY "name of data file"
#define MAX_SIZE 8192

static const struct {
  const char *key;
  gsize offset;
  int low;
} shape_keys[] = {
    {"number of rings", offsetof(MiPetlinkShape, rings), 1},
    {"%maximum ring difference", offsetof(MiPetlinkShape, max_ring_difference), 0},
    {"%number of views", offsetof(MiPetlinkShape, views), 1},
    {"%number of projections", offsetof(MiPetlinkShape, radial_bins), 1},
};

// The only values that can be decoded; they are also the defaults.
static const struct {
  const char *key;
  int value;
} fixed_keys[] = {
    {"%LM event and tag words format (bits)", 32},
    {"%axial compression", 1},
    {"%number of TOF time bins", 1},
};

gboolean mi_petlink_header_recognise(const MiProbe *probe) {
  return probe->text && strcasestr(probe->text, "INTERFILE") &&
         (strcasestr(probe->text, "PETLINK") || strcasestr(probe->text, "CoincidenceList"));
}

// Keys ignore case, blanks and their leading marks.
static char *canonical_key(const char *key) {
  GString *letters = g_string_new("");
  for (; *key; key++)
    if (!strchr(" \t_!%", *key))
      g_string_append_c(letters, g_ascii_tolower(*key));
  return g_string_free(letters, FALSE);
}

// Cuts `text` in place; the values point into it.
static GHashTable *split_entries(char *text) {
  GHashTable *entries = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  while (text) {
    char *line = strsep(&text, "\n");
    line[strcspn(line, ";")] = '\0';
    char *sign = strstr(line, ":=");
    if (sign) {
      *sign = '\0';
      g_hash_table_insert(entries, canonical_key(line), g_strstrip(sign + 2));
    }
  }
  return entries;
}

// NULL where the key is absent or has no value.
static const char *look_up(GHashTable *entries, const char *key) {
  g_autofree char *canonical = canonical_key(key);
  const char *value = g_hash_table_lookup(entries, canonical);
  return value && *value ? value : NULL;
}

static gboolean get_integer(int *value, GHashTable *entries, const char *key, int low, int high,
                            const char *path, GError **error) {
  const char *text = look_up(entries, key);
  double number = 0;
  if (!text)
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s” lacks the key “%s”."), path, key);
  if (!mi_text_to_number(text, &number) || number != floor(number) || number < low || number > high)
    return low == high ? mi_fail(error, MI_ERROR_FORMAT,
                                 _("“%s”: “%s” is %s, but only list mode with %d can be read."),
                                 path, key, text, low)
                       : mi_fail(error, MI_ERROR_FORMAT,
                                 _("“%s”: “%s” must be a whole number from %d to %d, not %s."),
                                 path, key, low, high, text);
  *value = (int)number;
  return TRUE;
}

// Headers often keep the path that the file had on the scanner's console.
static char *find_data(const char *path, const char *name) {
  g_autofree char *as_named = mi_path_beside(path, name);
  if (g_file_test(as_named, G_FILE_TEST_EXISTS))
    return g_steal_pointer(&as_named);
  for (const char *slash; (slash = strpbrk(name, "/\\"));)
    name = slash + 1;
  return mi_path_beside(path, name);
}

gboolean mi_petlink_header_parse(MiPetlinkHeader *header, const char *path, GError **error) {
  g_autofree char *text = mi_text_read(path, error);
  if (!text)
    return FALSE;
  g_autoptr(GHashTable) entries = split_entries(text);
  int value = 0, offset = 0;
  for (gsize i = 0; i < G_N_ELEMENTS(fixed_keys); i++)
    if (look_up(entries, fixed_keys[i].key) &&
        !get_integer(&value, entries, fixed_keys[i].key, fixed_keys[i].value, fixed_keys[i].value,
                     path, error))
      return FALSE;
  for (gsize i = 0; i < G_N_ELEMENTS(shape_keys); i++)
    if (!get_integer(G_STRUCT_MEMBER_P(&header->shape, shape_keys[i].offset), entries,
                     shape_keys[i].key, shape_keys[i].low, MAX_SIZE, path, error))
      return FALSE;
  const MiPetlinkShape *shape = &header->shape;
  if (shape->max_ring_difference >= shape->rings || shape->radial_bins >= 2 * shape->views)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” contradicts itself: it has a ring difference of %d for %d rings, and %d "
                     "projections for %d views."),
                   path, shape->max_ring_difference, shape->rings, shape->radial_bins,
                   shape->views);
  const char *offset_key = "data offset in bytes", *name = look_up(entries, DATA_FILE_KEY);
  if (look_up(entries, offset_key) &&
      !get_integer(&offset, entries, offset_key, 0, G_MAXINT32, path, error))
    return FALSE;
  if (!name)
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s” lacks the key “%s”."), path, DATA_FILE_KEY);
  header->data_offset = offset;
  header->data_path = find_data(path, name);
  return TRUE;
}

gboolean mi_petlink_header_write(const char *path, const MiPetlinkHeader *header, GError **error) {
  g_autofree char *name = g_path_get_basename(header->data_path);
  g_autoptr(GString) text = g_string_new("!INTERFILE:=\n"
                                         "%SMS-MI header name space:=PETLINK bin address\n"
                                         "data format:=CoincidenceList\n");
  g_string_append_printf(text, "%s:=%s\n", DATA_FILE_KEY, name);
  for (gsize i = 0; i < G_N_ELEMENTS(fixed_keys); i++)
    g_string_append_printf(text, "%s:=%d\n", fixed_keys[i].key, fixed_keys[i].value);
  for (gsize i = 0; i < G_N_ELEMENTS(shape_keys); i++)
    g_string_append_printf(text, "%s:=%d\n", shape_keys[i].key,
                           G_STRUCT_MEMBER(int, &header->shape, shape_keys[i].offset));
  return mi_file_write(path, text->str, text->len, error);
}
