// Short lists as people type them: "sphere 30,0,0,8,4; box 0,0,0,20,1".
#pragma once

#include "base/settings.h"

typedef struct {
  int kind; // an index into the choices
  double numbers[MI_SETTING_MAX_COUNT];
} MiItem;

// Of MiItem; empty for a NULL text. Each item is one of `kinds`, and then `count` finite numbers.
// Errors name `setting`, and quote its help.
GArray *mi_items_parse(const char *text, const MiChoice *kinds, guint count,
                       const MiSetting *setting, GError **error);
