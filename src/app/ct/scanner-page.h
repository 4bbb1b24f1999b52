// The Scanner page of a CT study: source, detector, trajectory and volume, one view at a time.
#pragma once

#include "app/document.h"

GtkWidget *mi_ct_scanner_page_new(MiDocument *document);
