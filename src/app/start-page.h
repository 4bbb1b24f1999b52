// What an empty window shows: Open, the examples, and recent studies.
#pragma once

#include "app/control.h"

#include <adwaita.h>

#define MI_TYPE_START_PAGE (mi_start_page_get_type())
G_DECLARE_FINAL_TYPE(MiStartPage, mi_start_page, MI, START_PAGE, AdwBin)

GtkWidget *mi_start_page_new(MiDocument *document);

// Puts a study on the list of recent ones.
void mi_start_page_remember(const char *path);
