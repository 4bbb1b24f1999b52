// The study's settings in the order of the work, below a card that says what is still needed.
#pragma once

#include "app/control.h"

#include <adwaita.h>

#define MI_TYPE_SIDEBAR (mi_sidebar_get_type())
G_DECLARE_FINAL_TYPE(MiSidebar, mi_sidebar, MI, SIDEBAR, AdwBin)

GtkWidget *mi_sidebar_new(MiDocument *document);
