#include "study/jobs/recovery.h"

#include "study/jobs/checkpoint-file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define LOCK_SUFFIX ".lock"

static char *recovery_folder(void) {
  return g_build_filename(g_get_user_state_dir(), "michelo", "checkpoints", NULL);
}

// NULL, with errno set, where another holds it.
static MiRecovery *take_place(const char *folder, const char *name, int open_flags) {
  g_autofree char *lock_path = g_strconcat(folder, "/", name, LOCK_SUFFIX, NULL);
  int lock = g_open(lock_path, O_RDWR | O_CLOEXEC | open_flags, 0600);
  if (lock < 0)
    return NULL;
  // A file system without locks still gets its checkpoints.
  if (flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    close(lock);
    return NULL;
  }
  MiRecovery *recovery = g_new(MiRecovery, 1);
  *recovery = (MiRecovery){g_strconcat(folder, "/", name, ".checkpoint", NULL),
                           g_steal_pointer(&lock_path), lock};
  return recovery;
}

MiRecovery *mi_recovery_new(GError **error) {
  g_autofree char *folder = recovery_folder(), *name = g_uuid_string_random();
  MiRecovery *recovery =
      g_mkdir_with_parents(folder, 0700) == 0 ? take_place(folder, name, O_CREAT | O_EXCL) : NULL;
  return recovery
             ? recovery
             : mi_fail_null(error, MI_ERROR_FORMAT, _("Checkpoints cannot be kept in “%s”: %s."),
                            folder, g_strerror(errno));
}

static void read_label(MiRecovery *recovery) {
  g_autoptr(MiCheckpointFile) file = mi_checkpoint_file_read(recovery->path, &recovery->damage);
  if (!file)
    return;
  recovery->settings = g_steal_pointer(&file->label.settings);
  recovery->n_frames = file->n_frames;
  recovery->iterations = file->iterations;
}

MiRecovery *mi_recovery_find(void) {
  g_autofree char *folder = recovery_folder();
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  for (const char *entry; listing && (entry = g_dir_read_name(listing));) {
    if (!g_str_has_suffix(entry, LOCK_SUFFIX))
      continue;
    g_autofree char *name = g_strndup(entry, strlen(entry) - strlen(LOCK_SUFFIX));
    g_autoptr(MiRecovery) recovery = take_place(folder, name, 0);
    if (recovery && g_file_test(recovery->path, G_FILE_TEST_EXISTS)) {
      read_label(recovery);
      return g_steal_pointer(&recovery);
    }
    if (recovery)
      mi_recovery_discard(recovery);
  }
  return NULL;
}

void mi_recovery_discard(const MiRecovery *recovery) {
  g_unlink(recovery->path);
  g_unlink(recovery->lock_path);
}

void mi_recovery_free(MiRecovery *recovery) {
  close(recovery->lock);
  g_free(recovery->path);
  g_free(recovery->lock_path);
  g_clear_pointer(&recovery->settings, mi_settings_free);
  g_clear_error(&recovery->damage);
  g_free(recovery);
}

void mi_recovery_box_free(gpointer box) {
  g_clear_pointer((MiRecovery **)box, mi_recovery_free);
  g_free(box);
}
