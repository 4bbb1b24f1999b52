// The centre of the window: the Image page, and the Data and Scanner pages of the scan's modality.
#pragma once

#include "app/document.h"

#define MI_TYPE_PAGES (mi_pages_get_type())
G_DECLARE_FINAL_TYPE(MiPages, mi_pages, MI, PAGES, GtkBox)

GtkWidget *mi_pages_new(MiDocument *document);

// `view` is "image", "data", "both", "scanner", "simulation", "projectors", "em" or "acquisition".
void mi_pages_show(MiPages *self, const char *view);
// The laboratory's pages can be shown with no study open.
gboolean mi_pages_shows_laboratory(MiPages *self);
// An action of a page on show, such as "em.step" or "projectors.show::voxels". FALSE if none has
// it.
gboolean mi_pages_activate(MiPages *self, const char *detailed_action);
// The view that a name on the command line stands for, or NULL.
const char *mi_pages_find_view(const char *name);
