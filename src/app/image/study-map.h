// A PET study's attenuation map as the reconstruction uses it, and the shift that moves it.
#pragma once

#include "app/document.h"

// NULL where the scan has none.
MiImage *mi_study_map_image(MiDocument *document);
// The map at that shift, which the scan need not have caught up with. The scan must have a map.
MiVolume *mi_study_map_place(MiDocument *document, const double shift[3]);

gboolean mi_study_map_is_movable(MiDocument *document);
// In mm: the user's, or else the scan's automatic one.
void mi_study_map_get_shift(MiDocument *document, double shift[3]);
// NULL goes back to the automatic one.
void mi_study_map_set_shift(MiDocument *document, const double shift[3]);
