// The window's way to the import dialog and the scanner editor.
#pragma once

#include "app/document.h"

// Adds the actions "win.import" and "win.edit-scanner".
void mi_import_install(GtkWindow *window, MiDocument *document);
// `paths` are being opened. If a file of events among them becomes the data, it is previewed.
void mi_import_offer(GtkWindow *window, const char *const *paths);
