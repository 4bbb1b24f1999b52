#include "io/file.h"

#include "base/input-files.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN); // readers use little-endian files in place

GBytes *mi_file_map(const char *path, GError **error) {
  mi_input_files_note(path);
  return mi_file_peek(path, error);
}

GBytes *mi_file_peek(const char *path, GError **error) {
  GStatBuf status;
  if (g_stat(path, &status) != 0 || g_access(path, R_OK) != 0) {
    int code = errno;
    g_set_error(error, G_IO_ERROR, g_io_error_from_errno(code), _("“%s” cannot be opened: %s."),
                path, g_strerror(code));
    return NULL;
  }
  if (!S_ISREG(status.st_mode))
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        S_ISDIR(status.st_mode) ? _("“%s” is a folder, not a file.")
                                                : _("“%s” is not an ordinary file."),
                        path);
  if (status.st_size == 0)
    return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” is empty."), path);
  g_autoptr(GMappedFile) file = g_mapped_file_new(path, FALSE, error);
  return file ? g_mapped_file_get_bytes(file) : NULL;
}

gboolean mi_path_has_suffix(const char *path, const char *suffix) {
  gsize length = strlen(path), suffix_length = strlen(suffix);
  return length >= suffix_length && g_ascii_strcasecmp(path + length - suffix_length, suffix) == 0;
}

char *mi_path_beside(const char *path, const char *name) {
  g_autofree char *absolute = g_canonicalize_filename(path, NULL);
  g_autofree char *folder = g_path_get_dirname(absolute);
  return g_canonicalize_filename(name, folder);
}

char *mi_path_relative(const char *path, const char *folder) {
  g_autofree char *target = g_canonicalize_filename(path, NULL);
  g_autofree char *base = g_canonicalize_filename(folder, NULL);
  g_auto(GStrv) target_parts = g_strsplit(target + 1, "/", -1);
  g_auto(GStrv) base_parts = g_strsplit(base + 1, "/", -1);
  guint common = 0;
  while (base_parts[common] && g_strcmp0(base_parts[common], target_parts[common]) == 0)
    common++;
  GString *relative = g_string_new("");
  for (guint i = common; base_parts[i]; i++)
    g_string_append(relative, "../");
  g_autofree char *rest = g_strjoinv("/", target_parts + common);
  g_string_append(relative, *rest ? rest : ".");
  return g_string_free(relative, FALSE);
}

char *mi_path_with_tag(const char *path, const char *tag) {
  gsize length = strlen(path) - (mi_path_has_suffix(path, ".gz") ? 3 : 0);
  const char *dot = g_strrstr_len(path, (gssize)length, ".");
  int stem = (int)(dot && !strchr(dot, '/') ? (gsize)(dot - path) : length);
  return g_strdup_printf("%.*s%s%s", stem, path, tag, path + stem);
}

gboolean mi_path_same_file(const char *a, const char *b) {
  GStatBuf first, second;
  return g_stat(a, &first) == 0 && g_stat(b, &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}
