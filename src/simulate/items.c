#include "simulate/items.h"

#include <math.h>

static gboolean parse_item(const char *text, const MiChoice *kinds, guint count, MiItem *item) {
  g_auto(GStrv) words = g_strsplit_set(text, " ,\t", -1);
  item->kind = mi_setting_find_choice(&(MiSetting){.choices = kinds}, words[0]);
  guint found = 0;
  for (char **word = words + 1; *word; word++) {
    char *end = NULL;
    double number = g_ascii_strtod(*word, &end);
    if (**word == '\0')
      continue;
    if (*end != '\0' || !isfinite(number) || found == count)
      return FALSE;
    item->numbers[found++] = number;
  }
  return item->kind >= 0 && found == count;
}

GArray *mi_items_parse(const char *text, const MiChoice *kinds, guint count,
                       const MiSetting *setting, GError **error) {
  g_autoptr(GArray) items = g_array_new(FALSE, FALSE, sizeof(MiItem));
  g_auto(GStrv) parts = g_strsplit(text ? text : "", ";", -1);
  for (char **part = parts; *part; part++) {
    MiItem item = {0};
    if (*g_strstrip(*part) == '\0')
      continue;
    if (!parse_item(*part, kinds, count, &item))
      return mi_fail_null(error, MI_ERROR_SETTING, _("%s (--%s): “%s” is not understood. %s."),
                          _(setting->label), setting->key, *part, _(setting->help));
    g_array_append_val(items, item);
  }
  return g_steal_pointer(&items);
}
