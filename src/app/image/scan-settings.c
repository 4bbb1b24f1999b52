#include "app/image/scan-settings.h"

#include "draw/pen.h"

const MiSetting *mi_offered_setting(MiDocument *document, const char *key) {
  const MiScan *scan = mi_document_get_scan(document);
  if (!scan || !scan->has_grid)
    return NULL;
  g_autoptr(GPtrArray) settings = g_ptr_array_new();
  scan->modality->list_settings(settings, scan);
  return mi_setting_list_find(settings, key);
}

void mi_set_dragged_numbers(MiDocument *document, const char *key, const double *numbers,
                            guint count) {
  g_autoptr(GString) text = g_string_new("");
  for (guint i = 0; numbers && i < count; i++) {
    g_autofree char *number = mi_format_number(numbers[i], 7);
    g_string_append_printf(text, "%s%s", i > 0 ? "," : "", number);
  }
  mi_document_set(document, key, numbers ? text->str : NULL);
}
