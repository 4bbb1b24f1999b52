// The controls of a setting's row, one kind of editor for each kind of setting.
#pragma once

#include "app/sidebar/setting-row.h"

typedef struct {
  // Returns the control, which is placed beside the label or, if `wide`, below it.
  GtkWidget *(*build)(MiSettingRow *row);
  void (*refresh)(MiSettingRow *row);
  gboolean wide;
} MiEditor;

struct _MiSettingRow {
  GtkListBoxRow parent;
  MiDocument *document;
  MiSettingForm *form; // NULL where the row edits the study
  const MiSetting *setting;
  const MiEditor *editor;
  gboolean refreshing; // the controls' signals are then not the user's doing
  GtkWidget *control;
  GtkWidget *parts[MI_SETTING_MAX_COUNT]; // the editor's own widgets
};

extern const MiEditor mi_switch_editor, mi_choice_editor, mi_device_editor, mi_field_editor,
    mi_fields_editor, mi_file_editor;

// What the user chose, or NULL.
const char *mi_setting_row_chosen(MiSettingRow *row);
// What applies when nothing is chosen, or NULL.
const char *mi_setting_row_automatic(MiSettingRow *row);
void mi_setting_row_commit(MiSettingRow *row, const char *text);
// Gives a control the setting's label, and `suffix` (may be NULL), as its accessible name.
void mi_setting_row_name_control(MiSettingRow *row, GtkWidget *control, const char *suffix);
