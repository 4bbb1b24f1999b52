#include "base/input-files.h"

#include <glib/gstdio.h>

struct MiInputFiles {
  GHashTable *statuses; // the GStatBuf of each path, from when it was first read
  gboolean is_open;
  MiInputFiles *outer; // the list that was open on this thread before
};

static GPrivate innermost, edited;

G_LOCK_DEFINE_STATIC(lists); // guards `lists`, and the table of each while it is open
static GSList *lists;

MiInputFiles *mi_input_files_begin(void) {
  MiInputFiles *files = g_atomic_rc_box_new(MiInputFiles);
  *files = (MiInputFiles){g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free), TRUE,
                          g_private_get(&innermost)};
  g_private_set(&innermost, files);
  G_LOCK(lists);
  lists = g_slist_prepend(lists, files);
  G_UNLOCK(lists);
  return files;
}

static gboolean was_temporary(gpointer path, gpointer status, gpointer unused) {
  return !g_file_test(path, G_FILE_TEST_EXISTS);
}

void mi_input_files_end(MiInputFiles *files) {
  g_return_if_fail(files == g_private_get(&innermost));
  g_private_set(&innermost, files->outer);
  files->is_open = FALSE;
  G_LOCK(lists);
  g_hash_table_foreach_remove(files->statuses, was_temporary, NULL);
  G_UNLOCK(lists);
}

MiInputFiles *mi_input_files_ref(MiInputFiles *files) {
  return g_atomic_rc_box_acquire(files);
}

static void clear_files(gpointer data) {
  MiInputFiles *files = data;
  if (files->is_open)
    mi_input_files_end(files);
  G_LOCK(lists);
  lists = g_slist_remove(lists, files);
  G_UNLOCK(lists);
  g_hash_table_unref(files->statuses);
}

void mi_input_files_unref(MiInputFiles *files) {
  g_atomic_rc_box_release_full(files, clear_files);
}

static void add_to_open_lists(gpointer path, gpointer status, gpointer unused) {
  G_LOCK(lists);
  for (MiInputFiles *files = g_private_get(&innermost); files; files = files->outer)
    if (!g_hash_table_contains(files->statuses, path))
      g_hash_table_insert(files->statuses, g_strdup(path), g_memdup2(status, sizeof(GStatBuf)));
  G_UNLOCK(lists);
}

void mi_input_files_note(const char *path) {
  GStatBuf status;
  if (!g_private_get(&innermost) || g_stat(path, &status) != 0 || !S_ISREG(status.st_mode))
    return;
  // Not made canonical: ".." after a link leads elsewhere than it seems to.
  g_autofree char *here = g_path_is_absolute(path) ? NULL : g_get_current_dir();
  g_autofree char *absolute = g_build_filename(here ? here : "/", path, NULL);
  add_to_open_lists(absolute, &status, NULL);
}

void mi_input_files_note_all(const MiInputFiles *files) {
  g_hash_table_foreach(files->statuses, add_to_open_lists, NULL);
}

// Michelo makes its examples and caches anew, with the same contents, while they are in use.
static gboolean is_made_by_michelo(const char *path) {
  g_autofree char *examples = g_build_filename(g_get_user_data_dir(), "michelo/examples/", NULL);
  g_autofree char *caches = g_build_filename(g_get_user_cache_dir(), "michelo/", NULL);
  return g_str_has_prefix(path, examples) || g_str_has_prefix(path, caches);
}

static gboolean is_unaltered(const GStatBuf *then, const GStatBuf *now) {
  return then->st_size == now->st_size && then->st_mtim.tv_sec == now->st_mtim.tv_sec &&
         then->st_mtim.tv_nsec == now->st_mtim.tv_nsec;
}

GPtrArray *mi_input_files_list(const MiInputFiles *files, GError **error) {
  g_autoptr(GPtrArray) paths = g_ptr_array_new();
  GHashTableIter iter;
  g_hash_table_iter_init(&iter, files->statuses);
  for (gpointer path, then; g_hash_table_iter_next(&iter, &path, &then);) {
    GStatBuf now;
    if (g_stat(path, &now) != 0 || !(is_unaltered(then, &now) || is_made_by_michelo(path)))
      return mi_fail_null(error, MI_ERROR_MISMATCH,
                          _("“%s” has been changed or moved since it was read."), (char *)path);
    g_ptr_array_add(paths, path);
  }
  return g_steal_pointer(&paths);
}

// An inode's number is given out again once its file is gone, so the input must still be there.
static gboolean is_same_file(gpointer path, gpointer status, gpointer data) {
  const GStatBuf *then = status, *output = data;
  GStatBuf now;
  return then->st_dev == output->st_dev && then->st_ino == output->st_ino &&
         g_stat(path, &now) == 0 && now.st_ino == output->st_ino;
}

void mi_input_files_set_edited(MiInputFiles *files) {
  g_private_set(&edited, files);
}

gboolean mi_input_files_check_output(const char *path, GError **error) {
  GStatBuf output;
  if (g_stat(path, &output) != 0 || is_made_by_michelo(path))
    return TRUE;
  const MiInputFiles *own = g_private_get(&edited);
  if (own && g_hash_table_find(own->statuses, is_same_file, &output))
    return TRUE;
  gboolean is_input = FALSE;
  G_LOCK(lists);
  for (const GSList *link = lists; link && !is_input; link = link->next)
    is_input =
        g_hash_table_find(((MiInputFiles *)link->data)->statuses, is_same_file, &output) != NULL;
  G_UNLOCK(lists);
  return !is_input || mi_fail(error, MI_ERROR_SETTING,
                              _("“%s” is an input, and will not be overwritten."), path);
}
