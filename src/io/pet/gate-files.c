#include "io/pet/gate.h"

#include "io/neighbour.h"

#include <glib/gstdio.h>
#include <string.h>

#define PROMPTS_WORD "coincidences"

// The sorter of the delayeds is named by the user; “delay” and “delayedCoincidences” are usual.
static char *find_delay_file(const char *path) {
  g_autofree char *folder = g_path_get_dirname(path), *own = g_path_get_basename(path);
  g_autofree char *lower = g_ascii_strdown(own, -1);
  const char *word = g_strrstr(lower, PROMPTS_WORD);
  g_autoptr(GDir) files = word ? g_dir_open(folder, 0, NULL) : NULL;
  g_autofree char *best = NULL;
  for (const char *name; files && (name = g_dir_read_name(files));) {
    gsize stem = word - lower;
    const char *ending = word + strlen(PROMPTS_WORD);
    if (g_ascii_strncasecmp(name, own, stem) != 0 ||
        g_ascii_strncasecmp(name + stem, "delay", 5) != 0)
      continue;
    const char *rest = name + stem;
    while (g_ascii_isalpha(*rest))
      rest++;
    if (g_ascii_strcasecmp(rest, ending) == 0 && (!best || strcmp(name, best) < 0)) {
      g_free(best);
      best = g_strdup(name);
    }
  }
  return best ? g_build_filename(folder, best, NULL) : NULL;
}

GPtrArray *mi_gate_files(const char *path, gboolean delayeds) {
  GPtrArray *files = g_ptr_array_new_with_free_func(g_free);
  g_autofree char *first = delayeds ? find_delay_file(path) : g_strdup(path);
  const char *dot = first ? strrchr(first, '.') : NULL;
  for (int part = 0; first && (dot || part == 0); part++) {
    g_autofree char *usual =
        part ? g_strdup_printf("%.*s_%d%s", (int)(dot - first), first, part, dot) : g_strdup(first);
    g_autofree char *name = mi_path_as_stored(usual);
    GStatBuf status;
    if (g_stat(name, &status) != 0)
      break;
    if (status.st_size > 0)
      g_ptr_array_add(files, g_steal_pointer(&name));
  }
  return files;
}
