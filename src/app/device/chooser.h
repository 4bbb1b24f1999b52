// Chooses where the study computes: on one OpenCL device, on several together, or in plain C.
#pragma once

#include "app/document.h"

#define MI_TYPE_DEVICE_CHOOSER (mi_device_chooser_get_type())
G_DECLARE_FINAL_TYPE(MiDeviceChooser, mi_device_chooser, MI, DEVICE_CHOOSER, GtkBox)

GtkWidget *mi_device_chooser_new(MiDocument *document);
