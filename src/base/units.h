// Inside the program lengths are millimetres, times picoseconds and angles radians.
#pragma once

#include <glib.h>

#define MI_LIGHT_MM_PER_PS 0.299792458
#define MI_FWHM_PER_SIGMA 2.3548200450309493

// A time-of-flight difference moves the annihilation point by half the light path.
static inline double mi_tof_ps_to_mm(double picoseconds) {
  return picoseconds * MI_LIGHT_MM_PER_PS / 2;
}

static inline double mi_radians(double degrees) {
  return degrees * G_PI / 180;
}

static inline double mi_degrees(double radians) {
  return radians * 180 / G_PI;
}
