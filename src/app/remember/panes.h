#pragma once

#include "app/remember/preferences.h"

#include <gtk/gtk.h>

// Keeps the divider at the remembered share of the whole, and remembers where the user puts it.
void mi_paned_remember(GtkPaned *paned, MiPreference share);
