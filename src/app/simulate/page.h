// The Simulation page: phantom, data, reconstruction and error side by side. In a lesson it shows
// the panels that the step asks for.
#pragma once

#include "app/document.h"

#define MI_TYPE_SIMULATION_PAGE (mi_simulation_page_get_type())
G_DECLARE_FINAL_TYPE(MiSimulationPage, mi_simulation_page, MI, SIMULATION_PAGE, GtkBox)

GtkWidget *mi_simulation_page_new(MiDocument *document);
