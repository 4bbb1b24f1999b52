// The Lines half of the projector laboratory.
#pragma once

#include "app/document.h"

GtkWidget *mi_line_page_new(MiDocument *document);
