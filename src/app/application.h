// The application: its style, its shortcuts and the "app." actions.
#pragma once

#include <adwaita.h>

// Each process has its own, so that a command line always acts in the process that it started.
GtkApplication *mi_application_new(void);
