// The faults of disk and memory. These functions take the place of the libraries' own.
#undef _FILE_OFFSET_BITS
#undef _FORTIFY_SOURCE
#include "faults/injector.h"
#include "support/interpose.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static gboolean is_faulty_path(const char *path) {
  return strstr(path, MI_FAULTY_FOLDER) != NULL;
}

// 0 for anything but a file in the faulty folder.
static ino_t faulty_file(int descriptor) {
  char link[32], path[PATH_MAX] = "";
  struct stat status;
  snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
  return readlink(link, path, sizeof path - 1) > 0 && is_faulty_path(path) &&
                 fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode)
             ? status.st_ino
             : 0;
}

// Writes what fits, where not all does.
static gboolean overflows(int descriptor, const void *bytes, size_t length) {
  MiInjection injection = mi_injector.injection;
  ino_t file =
      injection == MI_INJECT_FULL_DISK || injection == MI_INJECT_KILL ? faulty_file(descriptor) : 0;
  if (file == 0)
    return FALSE;
  gboolean is_begun = file != mi_injector.latest_file;
  mi_injector.latest_file = file;
  if (is_begun && mi_injector_strikes(injection) &&
      (MI_REAL(write)(descriptor, bytes, length / 2) < 0 || injection == MI_INJECT_KILL))
    raise(SIGKILL);
  if (mi_injector.has_struck)
    errno = ENOSPC;
  return mi_injector.has_struck;
}

ssize_t write(int fd, const void *buf, size_t n) {
  return overflows(fd, buf, n) ? -1 : MI_REAL(write)(fd, buf, n);
}

size_t fwrite(const void *ptr, size_t size, size_t n, FILE *s) {
  return overflows(fileno(s), ptr, size * n) ? 0 : MI_REAL(fwrite)(ptr, size, n, s);
}

static int fail_with(int code) {
  errno = code;
  return -1;
}

// No test cuts the power, so none needs to wait for the disk.
int fsync(int fd) {
  return faulty_file(fd) != 0 && mi_injector_strikes(MI_INJECT_FAILED_SYNC) ? fail_with(ENOSPC) : 0;
}

int open64(const char *file, int oflag, ...) {
  gboolean is_unnamed = (oflag & O_TMPFILE) == O_TMPFILE;
  va_list rest;
  va_start(rest, oflag);
  mode_t mode = oflag & O_CREAT || is_unnamed ? va_arg(rest, mode_t) : 0;
  va_end(rest);
  return is_unnamed && mi_injector.plain_folders ? fail_with(EOPNOTSUPP)
                                                 : MI_REAL(open64)(file, oflag, mode);
}

// Whoever fails at an exchange tries a plain rename next.
static _Thread_local gboolean exchange_failed;

int renameat2(int oldfd, const char *old, int newfd, const char *new, unsigned int flags) {
  if (mi_injector.plain_folders)
    return fail_with(EINVAL);
  exchange_failed = is_faulty_path(new) && mi_injector_strikes(MI_INJECT_FAILED_RENAME);
  return exchange_failed ? fail_with(ENOSPC) : MI_REAL(renameat2)(oldfd, old, newfd, new, flags);
}

int rename(const char *old, const char *new) {
  gboolean fails =
      exchange_failed || (is_faulty_path(new) && mi_injector_strikes(MI_INJECT_FAILED_RENAME));
  exchange_failed = FALSE;
  return fails ? fail_with(ENOSPC) : MI_REAL(rename)(old, new);
}

// A size that no computer has, so that GLib fails in its own way: with NULL, or by aborting.
static gsize spoil(gsize count, gsize size) {
  return count * size >= MI_LARGE_BLOCK && (mi_injector_strikes(MI_INJECT_HOST_MEMORY) ||
                                            mi_injector_has_struck(MI_INJECT_FULL_HOST))
             ? G_MAXSIZE / 4 / count
             : size;
}

#define SPOIL_BYTES(name) \
  gpointer name(gsize n_bytes) { \
    return MI_REAL(name)(spoil(1, n_bytes)); \
  }
#define SPOIL_BLOCKS(name) \
  gpointer name(gsize n_blocks, gsize n_block_bytes) { \
    return MI_REAL(name)(n_blocks, spoil(n_blocks, n_block_bytes)); \
  }

SPOIL_BYTES(g_malloc)
SPOIL_BYTES(g_malloc0)
SPOIL_BYTES(g_try_malloc)
SPOIL_BYTES(g_try_malloc0)
SPOIL_BLOCKS(g_malloc_n)
SPOIL_BLOCKS(g_malloc0_n)

gpointer g_memdup2(gconstpointer mem, gsize byte_size) {
  return MI_REAL(g_memdup2)(mem, spoil(1, byte_size));
}
