// A label, a slider and a spin button for one number.
#pragma once

#include <gtk/gtk.h>

// Properties, for templates: "label", "adjustment" and "digits".
#define MI_TYPE_SLIDER (mi_slider_get_type())
G_DECLARE_FINAL_TYPE(MiSlider, mi_slider, MI, SLIDER, GtkBox)

// Makes `adjustment` run over the indices of `count` things, from `start` if the count is new.
void mi_adjustment_count(GtkAdjustment *adjustment, int count, int start);
int mi_adjustment_index(GtkAdjustment *adjustment);
void mi_adjustment_step(GtkAdjustment *adjustment, int steps);
