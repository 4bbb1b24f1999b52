// The file dialogs, and files that are dropped on a widget.
#pragma once

#include "base/error.h"

#include <gtk/gtk.h>

// `paths` ends with NULL and holds at least one. It is not called after Cancel, or once the widget
// is gone.
typedef void (*MiPathsFunc)(GtkWidget *widget, const char *const *paths);

// The next dialog starts in `folder` (may be NULL), and later ones where the last file came from,
// of which `changed` is told.
typedef void (*MiFolderFunc)(const char *folder);
void mi_choose_start_in(const char *folder, MiFolderFunc changed);

void mi_choose_to_open(GtkWidget *widget, const char *title, gboolean several, MiPathsFunc func);
void mi_choose_folder(GtkWidget *widget, const char *title, MiPathsFunc func);
// A name typed without an extension gets that of `name`.
void mi_choose_to_save(GtkWidget *widget, const char *title, const char *name, MiPathsFunc func);

void mi_accept_drops(GtkWidget *widget, MiPathsFunc func);
