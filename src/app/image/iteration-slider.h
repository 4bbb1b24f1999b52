// Goes through the kept iterations or the time frames of the run on show. It hides without any.
#pragma once

#include "app/document.h"

#define MI_TYPE_ITERATION_SLIDER (mi_iteration_slider_get_type())
G_DECLARE_FINAL_TYPE(MiIterationSlider, mi_iteration_slider, MI, ITERATION_SLIDER, GtkBox)

GtkWidget *mi_iteration_slider_new(MiDocument *document);
