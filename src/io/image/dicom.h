// DICOM image series, converted by the program dcm2niix. Patient axes (LPS) become scanner axes.
#pragma once

#include "io/format.h"

// A file stands for the series that it belongs to; a folder for the one series in it.
extern const MiFormat mi_format_dicom;
