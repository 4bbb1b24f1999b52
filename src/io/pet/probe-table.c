#include "io/pet/probe-table.h"

#include <string.h>

MiTable *mi_probe_table(const MiProbe *probe) {
  if (!probe->text)
    return NULL;
  const char *cut = probe->size > probe->head_length ? strrchr(probe->text, '\n') : NULL;
  g_autofree char *lines = cut ? g_strndup(probe->text, cut - probe->text) : g_strdup(probe->text);
  return mi_table_parse(lines, probe->path, NULL);
}
