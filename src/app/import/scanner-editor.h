// A dialog that designs a scanner beside its drawing, saves it, and gives it to the study.
//
// Action:
//   editor.save (s)   to that path; where it is empty, a dialog asks
#pragma once

#include "app/document.h"

#include <adwaita.h>

#define MI_TYPE_SCANNER_EDITOR (mi_scanner_editor_get_type())
G_DECLARE_FINAL_TYPE(MiScannerEditor, mi_scanner_editor, MI, SCANNER_EDITOR, AdwWindow)

// It starts from the study's scanner, if there is one.
GtkWindow *mi_scanner_editor_new(MiDocument *document);
