#include "base/memory.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

gsize mi_physical_memory(void) {
  return mi_size_product(sysconf(_SC_PHYS_PAGES), sysconf(_SC_PAGESIZE));
}

guint64 mi_parse_bytes(const char *text) {
  static const char prefixes[] = "kmgt";
  g_autofree char *lower = g_strstrip(g_ascii_strdown(text, -1));
  char *unit = NULL;
  double bytes = g_ascii_strtod(lower, &unit);
  unit += strspn(unit, " ");
  const char *prefix = *unit ? strchr(prefixes, *unit) : NULL;
  if (prefix) {
    unit++;
    bytes *= pow(strcmp(unit, "b") == 0 ? 1000 : 1024, (double)(prefix - prefixes + 1));
    unit += g_str_has_prefix(unit, "i");
  }
  gboolean ended = *unit == 0 || strcmp(unit, "b") == 0;
  return ended && bytes >= 1 && bytes < 0x1p63 ? (guint64)bytes : 0;
}

gpointer mi_allocate(gsize count, gsize element_size, const char *what, GError **error) {
  gsize bytes = mi_size_product(count, element_size);
  // The kernel overcommits, so a request beyond the machine would succeed and be killed later.
  gpointer memory = bytes <= mi_physical_memory() ? g_try_malloc0(MAX(bytes, 1)) : NULL;
  if (memory)
    return memory;
  g_autofree char *needed = g_format_size(bytes);
  g_autofree char *installed = g_format_size(mi_physical_memory());
  return mi_fail_null(error, MI_ERROR_MEMORY,
                      _("%s needs %s of memory, which is not available; this computer has %s."),
                      what, needed, installed);
}
