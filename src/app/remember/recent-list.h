// The recent files, as the start page's list and as a part of the Open menu.
#pragma once

#include "app/document.h"

#include <adwaita.h>

#define MI_TYPE_RECENT_LIST (mi_recent_list_get_type())
G_DECLARE_FINAL_TYPE(MiRecentList, mi_recent_list, MI, RECENT_LIST, AdwPreferencesGroup)

// It is hidden while there are none.
GtkWidget *mi_recent_list_new(MiDocument *document);

// Keeps `menu` filled with them.
void mi_recent_fill_menu(GMenu *menu);
