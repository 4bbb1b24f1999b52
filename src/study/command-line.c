// A study as a line for the shell.
#include "study/study.h"

#include <string.h>

static void append_quoted(GString *line, const char *text, gsize length) {
  g_autofree char *piece = g_strndup(text, length);
  gboolean plain = strspn(piece, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-=_.,/+") == length;
  g_autofree char *quoted = plain ? NULL : g_shell_quote(piece);
  g_string_append(line, plain ? piece : quoted);
}

// A byte that is not UTF-8 would not survive the clipboard, so the shell is left to make it.
static void append_word(GString *line, const char *word) {
  g_string_append_c(line, ' ');
  for (const char *end = NULL;; word = end + 1) {
    gboolean is_valid = g_utf8_validate(word, -1, &end);
    append_quoted(line, word, end - word);
    if (is_valid)
      return;
    g_string_append_printf(line, "\"$(printf '\\%o')\"", (guchar)*end);
  }
}

char *mi_study_command_line(const MiSettings *settings) {
  GString *line = g_string_new(
      g_getenv("FLATPAK_ID") ? "flatpak run --command=michelo-cli " MI_APP_ID : "michelo-cli");
  g_string_append(line, " reconstruct");
  g_autoptr(GPtrArray) keys = mi_settings_keys(settings);
  for (guint i = 0; i < keys->len; i++) {
    g_autofree char *word = g_strdup_printf("--%s=%s", (const char *)keys->pdata[i],
                                            mi_settings_lookup(settings, keys->pdata[i]));
    append_word(line, word);
  }
  return g_string_free(g_string_append(line, " -o image.nii"), FALSE);
}
