// What an empty window shows: Open, recent files, the examples and the lessons.
#pragma once

#include "app/control.h"

#include <adwaita.h>

#define MI_TYPE_START_PAGE (mi_start_page_get_type())
G_DECLARE_FINAL_TYPE(MiStartPage, mi_start_page, MI, START_PAGE, AdwBin)

GtkWidget *mi_start_page_new(MiDocument *document);
