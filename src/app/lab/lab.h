// The laboratory's pages. Each has actions for gtk_widget_activate_action().
#pragma once

#include "app/document.h"

// It needs no scan.
//   projectors.show ("lines" or "voxels")
//   projectors.set-up ("centre", "offset" or "elevation"), which also shows the voxels
GtkWidget *mi_projectors_page_new(MiDocument *document);

//   em.step, em.iterate, em.reset
//   em.play, which starts or pauses
GtkWidget *mi_em_page_new(MiDocument *document);

//   acquisition.seek (a double from 0 to 1)
//   acquisition.play, which starts or pauses
//   acquisition.filtered, which switches the ramp filter or the time of flight on or off
GtkWidget *mi_acquisition_page_new(MiDocument *document);
