// The Data page for PET: sinogram, Michelogram, comparisons and findings.
#pragma once

#include "app/document.h"

GtkWidget *mi_pet_data_page_new(MiDocument *document);
