#include "io/file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN); // readers use little-endian files in place

static void fail_with_errno(GError **error, int code, const char *format, const char *path) {
  g_set_error(error, G_IO_ERROR, g_io_error_from_errno(code), format, path, g_strerror(code));
}

GBytes *mi_file_map(const char *path, GError **error) {
  GStatBuf status;
  if (g_stat(path, &status) != 0 || g_access(path, R_OK) != 0) {
    fail_with_errno(error, errno, _("“%s” cannot be opened: %s."), path);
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

struct MiWriter {
  char *path, *temporary;
  FILE *stream;
  int failure; // the first errno
};

#define CANNOT_WRITE _("“%s” cannot be written: %s.")

MiWriter *mi_writer_new(const char *path, GError **error) {
  GStatBuf status;
  gboolean exists = g_stat(path, &status) == 0;
  if (exists && !S_ISREG(status.st_mode))
    return mi_fail_null(error, MI_ERROR_SETTING,
                        _("“%s” cannot be written: it is a folder or a device."), path);
  g_autofree char *folder = g_path_get_dirname(path);
  g_autofree char *name = g_path_get_basename(path);
  g_autofree char *temporary = g_strdup_printf("%s/.XXXXXX-%s", folder, name);
  int descriptor = g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC,
                                  exists ? (int)(status.st_mode & 0777) | 0200 : 0666);
  FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, "wb");
  if (!stream) {
    fail_with_errno(error, errno, CANNOT_WRITE, path);
    return NULL;
  }
  MiWriter *writer = g_new(MiWriter, 1);
  *writer = (MiWriter){g_strdup(path), g_steal_pointer(&temporary), stream};
  return writer;
}

void mi_writer_free(MiWriter *writer) {
  if (writer->stream)
    fclose(writer->stream);
  if (writer->temporary)
    g_unlink(writer->temporary);
  g_free(writer->temporary);
  g_free(writer->path);
  g_free(writer);
}

static void keep_failure(MiWriter *writer, gboolean succeeded) {
  if (!succeeded && writer->failure == 0)
    writer->failure = errno != 0 ? errno : EIO;
}

void mi_writer_put(MiWriter *writer, const void *bytes, gsize length) {
  if (writer->failure == 0 && length > 0)
    keep_failure(writer, fwrite(bytes, 1, length, writer->stream) == length);
}

const char *mi_writer_temporary_path(const MiWriter *writer) {
  return writer->temporary;
}

gboolean mi_writer_commit(MiWriter *writer, GError **error) {
  keep_failure(writer, fflush(writer->stream) == 0 && fsync(fileno(writer->stream)) == 0);
  keep_failure(writer, fclose(g_steal_pointer(&writer->stream)) == 0);
  if (writer->failure == 0)
    keep_failure(writer, g_rename(writer->temporary, writer->path) == 0);
  if (writer->failure != 0) {
    fail_with_errno(error, writer->failure, CANNOT_WRITE, writer->path);
    return FALSE;
  }
  g_clear_pointer(&writer->temporary, g_free);
  return TRUE;
}

gboolean mi_file_write(const char *path, const void *bytes, gsize length, GError **error) {
  g_autoptr(MiWriter) writer = mi_writer_new(path, error);
  if (!writer)
    return FALSE;
  mi_writer_put(writer, bytes, length);
  return mi_writer_commit(writer, error);
}

gboolean mi_file_check_writable(const char *path, GError **error) {
  g_autoptr(MiWriter) writer = mi_writer_new(path, error);
  return writer != NULL;
}
