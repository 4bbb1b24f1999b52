// The bars that ask where a study's inputs have moved, and that offer a run which a crash cut
// short.
#pragma once

#include "app/document.h"

#define MI_TYPE_RESCUE_BAR (mi_rescue_bar_get_type())
G_DECLARE_FINAL_TYPE(MiRescueBar, mi_rescue_bar, MI, RESCUE_BAR, GtkBox)

GtkWidget *mi_rescue_bar_new(MiDocument *document);
