#include "io/neighbour.h"

#include "io/file.h"
#include "io/text.h"

#include <limits.h>
#include <string.h>

static gboolean exists(const char *path) {
  return g_file_test(path, G_FILE_TEST_EXISTS);
}

static char *fold(const char *name) {
  g_autofree char *text = mi_text_decode((const guint8 *)name, strlen(name));
  g_autofree char *lower = text ? g_utf8_casefold(text, -1) : NULL;
  return lower ? g_utf8_normalize(lower, -1, G_NORMALIZE_NFD) : g_strdup(name);
}

// NULL where `folder` has no such entry, or several.
static char *find_entry(const char *folder, const char *name) {
  g_autofree char *found = g_build_filename(folder, name, NULL), *wanted = fold(name);
  if (exists(found))
    return g_steal_pointer(&found);
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  guint matches = 0;
  for (const char *entry; listing && (entry = g_dir_read_name(listing));) {
    g_autofree char *folded = fold(entry);
    if (g_str_equal(folded, wanted) && matches++ == 0) {
      g_free(found);
      found = g_build_filename(folder, entry, NULL);
    }
  }
  return matches == 1 ? g_steal_pointer(&found) : NULL;
}

char *mi_path_as_stored(const char *path) {
  if (exists(path) || strlen(path) >= PATH_MAX)
    return g_strdup(path);
  g_autofree char *slashed = g_strdelimit(g_strdup(path), "\\", '/');
  g_autofree char *absolute = g_canonicalize_filename(slashed, NULL);
  g_auto(GStrv) parts = g_strsplit(absolute + 1, "/", -1);
  char *found = g_strdup("/");
  for (char **part = parts; found && *part; part++) {
    g_autofree char *folder = found;
    found = find_entry(folder, *part);
  }
  return found ? found : g_strdup(path);
}

char *mi_path_named_in(const char *header, const char *name) {
  for (const char *rest = name; rest && strlen(name) < PATH_MAX;) {
    g_autofree char *stated = mi_path_beside(header, rest), *path = mi_path_as_stored(stated);
    if (exists(path))
      return g_steal_pointer(&path);
    const char *slash = strpbrk(rest, "/\\");
    rest = slash ? slash + 1 : NULL;
  }
  return mi_path_beside(header, name);
}

char *mi_path_with_ending(const char *path, const char *ending) {
  const char *dot = strrchr(path, '.');
  gsize stem = dot && !strchr(dot, '/') ? (gsize)(dot - path) : strlen(path);
  return g_strdup_printf("%.*s%s", (int)stem, path, ending);
}
