// The Scanner page for PET: the rings and blocks around the image, and the map of the detectors.
#pragma once

#include "app/document.h"

GtkWidget *mi_pet_scanner_page_new(MiDocument *document);
