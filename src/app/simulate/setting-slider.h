// A slider that steps one of the study's settings through given values. It is named "slider-KEY".
#pragma once

#include "app/document.h"

#define MI_TYPE_SETTING_SLIDER (mi_setting_slider_get_type())
G_DECLARE_FINAL_TYPE(MiSettingSlider, mi_setting_slider, MI, SETTING_SLIDER, GtkBox)

// `values` are as they would be typed; there are at least two, and they are copied.
GtkWidget *mi_setting_slider_new(MiDocument *document, const MiSetting *setting,
                                 const char *const *values);
