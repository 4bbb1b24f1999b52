// The Image page: three linked slices, and the tools that measure and compare in them.
#pragma once

#include "app/document.h"

#define MI_TYPE_IMAGE_PAGE (mi_image_page_get_type())
G_DECLARE_FINAL_TYPE(MiImagePage, mi_image_page, MI, IMAGE_PAGE, GtkWidget)

GtkWidget *mi_image_page_new(MiDocument *document);
