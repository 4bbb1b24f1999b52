#include "app/wording.h"

char *mi_without_flags(const char *sentence) {
  g_autoptr(GRegex) flags = g_regex_new("\\s\\(--[a-z][^()]*\\)", 0, 0, NULL);
  g_autofree char *valid = g_utf8_make_valid(sentence, -1);
  return g_regex_replace_literal(flags, valid, -1, 0, "", 0, NULL);
}
