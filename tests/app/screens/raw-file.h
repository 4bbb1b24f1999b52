// Two minutes of a water cylinder with one sphere that fades and one that fills, as GATE writes it.
#pragma once

#include <glib.h>

#define MI_FADING_CENTRE 35.0, -20.0
#define MI_FILLING_CENTRE -30.0, 15.0

// Writes the events and "mumap.nii" into the test's folder. Returns the path of the events.
const char *mi_write_raw_file(int counts);
