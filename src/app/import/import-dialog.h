// A preview of the study's file of events, with questions on what the file does not say. The
// answers go straight to the study, so closing the dialog loses nothing.
#pragma once

#include "app/document.h"

#include <adwaita.h>

#define MI_TYPE_IMPORT_DIALOG (mi_import_dialog_get_type())
G_DECLARE_FINAL_TYPE(MiImportDialog, mi_import_dialog, MI, IMPORT_DIALOG, AdwWindow)

// `file_settings` (of MiSetting) are those that matter for reading the file. The dialog closes when
// the study gets other data, or a run starts.
GtkWindow *mi_import_dialog_new(MiDocument *document, const char *format, GPtrArray *file_settings);
