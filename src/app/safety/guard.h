// Asks before unsaved work is discarded, and offers to save it.
#pragma once

#include "app/window.h"

// From now on, closing the window and the document's own steps ask. A window that a script drives
// goes without.
void mi_guard_install(MiWindow *window);
