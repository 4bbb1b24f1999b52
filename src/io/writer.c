// The writing half of io/file.h.
#include "base/input-files.h"
#include "io/file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

// A file has no name while it is written, so that nothing is left of it if the process is killed.
// It does need a hidden one on its way into place, and on some file systems from the start. Writers
// therefore share a lock on their folder, and one that finds itself alone removes what was left.
struct MiWriter {
  char *path;
  int folder;      // a descriptor, or -1
  char *temporary; // NULL while the file has no name
  FILE *stream;
  int failure; // the first errno
  gboolean replaces;
};

struct MiOutputs {
  GPtrArray *finished; // of MiWriter
  MiOutputs *outer;
};

static _Thread_local MiOutputs *open_outputs;

// Each keeps two descriptors, of which a process may have as few as 1024.
#define MOST_WAITING_FILES 256
#define LOCK_PATIENCE_MS 200

static gboolean fail_to_write(const MiWriter *writer, GError **error) {
  g_set_error(error, G_IO_ERROR, g_io_error_from_errno(writer->failure),
              _("“%s” cannot be written: %s."), writer->path, g_strerror(writer->failure));
  return FALSE;
}

static gboolean keep_failure(MiWriter *writer, gboolean succeeded) {
  if (!succeeded && writer->failure == 0)
    writer->failure = errno != 0 ? errno : EIO;
  return writer->failure == 0;
}

// The lock does not reach the other computers of a cluster, so each has names of its own.
static char *temporary_prefix(void) {
  return g_strdup_printf(".michelo-%08x-", g_str_hash(g_get_host_name()));
}

static void remove_leftovers(const MiWriter *writer, const char *folder) {
  g_autofree char *prefix = temporary_prefix();
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  for (const char *name; listing && (name = g_dir_read_name(listing));)
    if (g_str_has_prefix(name, prefix))
      unlinkat(writer->folder, name, 0);
}

static void enter_folder(MiWriter *writer, const char *folder) {
  writer->folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (flock(writer->folder, LOCK_EX | LOCK_NB) == 0)
    remove_leftovers(writer, folder);
  for (int waited = 0; flock(writer->folder, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK &&
                       waited < LOCK_PATIENCE_MS;
       waited++)
    g_usleep(1000);
}

// Links the file `unnamed`, or makes a new one where that is negative. Returns the descriptor.
static int take_name(MiWriter *writer, int unnamed, int mode) {
  g_autofree char *folder = g_path_get_dirname(writer->path);
  g_autofree char *prefix = temporary_prefix();
  g_autofree char *unique = g_uuid_string_random();
  g_autofree char *temporary = g_strdup_printf("%s/%s%s.part", folder, prefix, unique);
  g_autofree char *source = g_strdup_printf("/proc/self/fd/%d", unnamed);
  int descriptor = unnamed;
  if (unnamed < 0)
    descriptor = open(temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
  else if (linkat(AT_FDCWD, source, AT_FDCWD, temporary, AT_SYMLINK_FOLLOW) != 0)
    descriptor = -1;
  if (descriptor >= 0)
    writer->temporary = g_steal_pointer(&temporary);
  return descriptor;
}

// Network and FAT file systems have no unnamed files, and only /proc can give one a name.
static int open_temporary(MiWriter *writer, int mode) {
  g_autofree char *folder = g_path_get_dirname(writer->path);
  enter_folder(writer, folder);
  int descriptor = g_access("/proc/self/fd", X_OK) == 0
                       ? open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, mode)
                       : -1;
  return descriptor >= 0 ? descriptor : take_name(writer, -1, mode);
}

MiWriter *mi_writer_new(const char *path, GError **error) {
  if (!mi_input_files_check_output(path, error))
    return NULL;
  // A limit on the size of files is to fail the write, as a full disk does, and not to kill.
  signal(SIGXFSZ, SIG_IGN);
  g_autoptr(MiWriter) writer = g_new(MiWriter, 1);
  *writer = (MiWriter){g_strdup(path), .folder = -1};
  GStatBuf status;
  gboolean exists = g_stat(path, &status) == 0;
  keep_failure(writer, exists || errno == ENOENT);
  if (exists && !S_ISREG(status.st_mode))
    return mi_fail_null(error, MI_ERROR_SETTING,
                        _("“%s” cannot be written: it is a folder or a device."), path);
  int descriptor = open_temporary(writer, exists ? (int)(status.st_mode & 0777) | 0600 : 0666);
  writer->stream = descriptor < 0 ? NULL : fdopen(descriptor, "wb");
  return keep_failure(writer, writer->stream != NULL) || fail_to_write(writer, error)
             ? g_steal_pointer(&writer)
             : NULL;
}

void mi_writer_free(MiWriter *writer) {
  if (writer->temporary)
    g_unlink(writer->temporary);
  if (writer->stream)
    fclose(writer->stream);
  if (writer->folder >= 0)
    close(writer->folder);
  g_free(writer->temporary);
  g_free(writer->path);
  g_free(writer);
}

void mi_writer_put(MiWriter *writer, const void *bytes, gsize length) {
  if (writer->failure == 0 && length > 0)
    keep_failure(writer, fwrite(bytes, 1, length, writer->stream) == length);
}

int mi_writer_dup_descriptor(MiWriter *writer) {
  return fcntl(fileno(writer->stream), F_DUPFD_CLOEXEC, 0);
}

static gboolean give_name(MiWriter *writer) {
  return keep_failure(writer,
                      writer->temporary || take_name(writer, fileno(writer->stream), 0) >= 0);
}

const char *mi_writer_temporary_path(MiWriter *writer) {
  return give_name(writer) ? writer->temporary : "";
}

static gboolean exchange(const MiWriter *writer) {
  return renameat2(AT_FDCWD, writer->temporary, AT_FDCWD, writer->path, RENAME_EXCHANGE) == 0;
}

// Where the file system can, the earlier file takes the temporary name. It can then be put back,
// and the time that deleting it takes does not pass between the files of one output.
static gboolean put_in_place(MiWriter *writer) {
  GStatBuf status;
  writer->replaces = g_lstat(writer->path, &status) == 0;
  if (writer->replaces && !S_ISDIR(status.st_mode) && exchange(writer))
    return TRUE;
  if (!keep_failure(writer, g_rename(writer->temporary, writer->path) == 0))
    return FALSE;
  g_clear_pointer(&writer->temporary, g_free);
  return TRUE;
}

static void take_back(const MiWriter *writer) {
  if (writer->temporary)
    exchange(writer);
  else if (!writer->replaces)
    g_unlink(writer->path);
}

static gboolean publish(MiWriter *const *writers, guint count, GError **error) {
  for (guint i = 0; i < count; i++)
    if (!give_name(writers[i]))
      return fail_to_write(writers[i], error);
  for (guint i = 0; i < count; i++)
    if (!put_in_place(writers[i])) {
      for (guint done = i; done-- > 0;)
        take_back(writers[done]);
      return fail_to_write(writers[i], error);
    }
  // So that the new names outlast a power cut. Not every file system offers it.
  for (guint i = 0; i < count; i++)
    fsync(writers[i]->folder);
  return TRUE;
}

static gboolean publish_finished(MiOutputs *outputs, GError **error) {
  gboolean published =
      publish((MiWriter **)outputs->finished->pdata, outputs->finished->len, error);
  g_ptr_array_set_size(outputs->finished, 0);
  return published;
}

gboolean mi_writer_commit(MiWriter *writer, GError **error) {
  if (!keep_failure(writer, fflush(writer->stream) == 0 && fsync(fileno(writer->stream)) == 0))
    return fail_to_write(writer, error);
  MiWriter *finished = g_memdup2(writer, sizeof *writer);
  *writer = (MiWriter){.folder = -1};
  g_autoptr(MiOutputs) outputs = mi_outputs_begin();
  g_ptr_array_add(outputs->finished, finished);
  return mi_outputs_commit(outputs, error);
}

MiOutputs *mi_outputs_begin(void) {
  MiOutputs *outputs = g_new(MiOutputs, 1);
  *outputs =
      (MiOutputs){g_ptr_array_new_with_free_func((GDestroyNotify)mi_writer_free), open_outputs};
  return open_outputs = outputs;
}

gboolean mi_outputs_commit(MiOutputs *outputs, GError **error) {
  MiOutputs *outer = open_outputs = outputs->outer;
  if (!outer)
    return publish_finished(outputs, error);
  while (outputs->finished->len > 0)
    g_ptr_array_add(outer->finished, g_ptr_array_steal_index(outputs->finished, 0));
  return outer->finished->len < MOST_WAITING_FILES || publish_finished(outer, error);
}

void mi_outputs_free(MiOutputs *outputs) {
  if (open_outputs == outputs)
    open_outputs = outputs->outer;
  g_ptr_array_unref(outputs->finished);
  g_free(outputs);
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
