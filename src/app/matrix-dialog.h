// Asks which rows of the system matrix to export, and shows the progress. Closing it stops the
// work.
#pragma once

#include "app/document.h"

// The document must have a scan. `stem` is the file's suggested name, without an extension.
GtkWindow *mi_matrix_dialog_new(MiDocument *document, const char *stem);
