// The Data page of a CT study: a projection and a sinogram, measured or computed from the image,
// and the alignment of the rotation axis.
#pragma once

#include "app/document.h"

GtkWidget *mi_ct_data_page_new(MiDocument *document);
