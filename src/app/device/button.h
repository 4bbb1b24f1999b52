// At the foot of the window: names the devices and the way that pictures take, and opens the
// choice.
#pragma once

#include "app/document.h"

#include <adwaita.h>

#define MI_TYPE_DEVICE_BUTTON (mi_device_button_get_type())
G_DECLARE_FINAL_TYPE(MiDeviceButton, mi_device_button, MI, DEVICE_BUTTON, AdwBin)

GtkWidget *mi_device_button_new(MiDocument *document);
