// DICOM image series, converted by the program dcm2niix. Patient axes (LPS) become scanner axes.
#pragma once

#include "io/format.h"

// A file stands for the series that it belongs to; a folder for the one series in it.
extern const MiFormat mi_format_dicom;

// The tube voltage in kV that a CT's file, or the first in its folder, states. NAN where it states
// none, or is not DICOM.
double mi_dicom_read_voltage(const char *path);
