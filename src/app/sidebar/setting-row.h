// The sidebar's row for one setting, built from its description. It is named after the key.
#pragma once

#include "app/document.h"

#define MI_TYPE_SETTING_ROW (mi_setting_row_get_type())
G_DECLARE_FINAL_TYPE(MiSettingRow, mi_setting_row, MI, SETTING_ROW, GtkListBoxRow)

GtkWidget *mi_setting_row_new(MiDocument *document, const MiSetting *setting);

// Values that are not the study's, as in a dialog. It must last until its rows are destroyed.
typedef struct {
  MiSettings *chosen;
  MiSettings *automatic; // shown where nothing is chosen
  void (*changed)(gpointer owner);
  gpointer owner;
} MiSettingForm;

GtkWidget *mi_setting_row_new_in_form(MiDocument *document, const MiSetting *setting,
                                      MiSettingForm *form);
// Shows the chosen value, or the automatic one.
void mi_setting_row_refresh(MiSettingRow *self);
