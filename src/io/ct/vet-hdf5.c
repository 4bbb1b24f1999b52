// The child has only the thread that forked it, which holds the library's lock. It calls nothing
// but the library and malloc(), since another thread may have held any other lock.
#include "base/memory.h"
#include "io/ct/vetting.h"
#include "io/unpacking.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

// Larger datasets have only their first and last value read.
#define READ_WHOLE_BYTES ((gsize)1 << 20)
// The processor time for one object: this, and more in a large file.
#define LEAST_MICROSECONDS 500000
#define BYTES_A_MICROSECOND 20

static void allow_time(hsize_t file_size) {
  guint64 allowed = LEAST_MICROSECONDS + MIN(file_size, G_MAXUINT32) / BYTES_A_MICROSECOND;
  struct itimerval timer = {
      .it_value = {(time_t)(allowed / G_USEC_PER_SEC), (suseconds_t)(allowed % G_USEC_PER_SEC)}};
  setitimer(ITIMER_PROF, &timer, NULL);
}

// Room for the values of `space`, as `type` or as doubles. NULL where they are many.
static void *make_room(hid_t type, hid_t space) {
  gsize bytes =
      mi_size_product(H5Sget_select_npoints(space), MAX(H5Tget_size(type), 2 * sizeof(double)));
  return bytes <= READ_WHOLE_BYTES ? malloc(bytes + 1) : NULL;
}

static herr_t try_attribute(hid_t object, const char *name, const H5A_info_t *info, void *data) {
  g_auto(MiHid) attribute = H5Aopen(object, name, H5P_DEFAULT);
  g_auto(MiHid) type = H5Aget_type(attribute);
  g_auto(MiHid) space = H5Aget_space(attribute);
  void *values = make_room(type, space);
  if (values)
    H5Aread(attribute, type, values);
  free(values);
  return 0;
}

static gboolean try_values(hid_t dataset, hid_t type, hid_t space) {
  void *values = make_room(type, space);
  if (!values)
    return FALSE;
  g_auto(MiHid) memory = H5Screate_simple(1, (hsize_t[]){H5Sget_select_npoints(space)}, NULL);
  g_auto(MiHid) native = H5Tget_native_type(type, H5T_DIR_ASCEND);
  gboolean is_number = H5Tget_class(type) == H5T_INTEGER || H5Tget_class(type) == H5T_FLOAT;
  hid_t wanted = is_number                                  ? H5T_NATIVE_DOUBLE
                 : H5Tget_size(native) <= H5Tget_size(type) ? native
                                                            : type;
  H5Dread(dataset, wanted, memory, space, H5P_DEFAULT, values);
  free(values);
  return TRUE;
}

static void try_dataset(hid_t dataset) {
  g_auto(MiHid) type = H5Dget_type(dataset);
  g_auto(MiHid) space = H5Dget_space(dataset);
  H5Dget_storage_size(dataset);
  if (mi_hdf5_chunk_bytes(dataset) > MI_TRUSTED_BYTES || try_values(dataset, type, space))
    return;
  hsize_t corners[2 * H5S_MAX_RANK] = {0}, shape[H5S_MAX_RANK];
  int rank = H5Sget_simple_extent_dims(space, shape, NULL);
  for (int axis = 0; axis < rank; axis++)
    corners[rank + axis] = shape[axis] - 1;
  if (rank > 0 && H5Sselect_elements(space, H5S_SELECT_SET, 2, corners) >= 0)
    try_values(dataset, type, space);
}

typedef struct {
  guint depth, visits;
} Trial;

static herr_t try_member(hid_t group, const char *name, const H5L_info_t *link, void *data) {
  Trial *trial = data;
  g_auto(MiHid) object = H5Oopen(group, name, H5P_DEFAULT);
  g_auto(MiHid) file = H5Iget_file_id(object);
  hsize_t size = 0;
  H5Fget_filesize(file, &size);
  allow_time(size);
  H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, try_attribute, NULL);
  if (H5Iget_type(object) == H5I_DATASET) {
    try_dataset(object);
  } else if (H5Iget_type(object) == H5I_GROUP && trial->depth <= MI_HDF5_MAX_DEPTH) {
    trial->depth++;
    H5Literate(object, H5_INDEX_NAME, H5_ITER_INC, NULL, try_member, trial);
    trial->depth--;
  }
  return ++trial->visits >= MI_HDF5_MAX_VISITS;
}

G_NORETURN static void run_child(const char *path, gsize size) {
  // A crash is an answer here: no handler, report or core file is wanted.
  for (int number = 1; number < NSIG; number++)
    signal(number, SIG_DFL);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
  prctl(PR_SET_DUMPABLE, 0);
  close(STDERR_FILENO);
  allow_time(size);
  hid_t file = mi_hdf5_open_unvetted(path);
  try_member(file, "/", NULL, &(Trial){0});
  H5Fclose(file);
  _exit(EXIT_SUCCESS);
}

gboolean mi_vet_hdf5(GBytes *file, const char *path, GError **error) {
  gsize size = g_bytes_get_size(file);
  pid_t child = fork();
  if (child == 0)
    run_child(path, size);
  // Where no child can be started, the file has the benefit of the doubt.
  int status = 0;
  while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR)
    continue;
  return status == 0 || mi_fail(error, MI_ERROR_FORMAT,
                                _("“%s” is damaged: the HDF5 library crashes or hangs on it, or on "
                                  "a file that it links to."),
                                path);
}
