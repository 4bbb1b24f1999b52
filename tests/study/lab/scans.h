// Small studies of a body with one hot, or dense, rod off its axis.
#pragma once

#include "study/scan.h"

#define LAB_ROD_X 25
#define LAB_ROD_Y 15
#define LAB_EVENTS 20000
#define LAB_VIEWS 60

typedef enum {
  LAB_HISTOGRAM, // three rings, with attenuation
  LAB_SINOGRAM,  // the same, with span and mashing
  LAB_EVENT_LIST,
  LAB_FREE_EVENTS, // the same, as coordinates without a scanner
  LAB_CT,          // a parallel beam on one row
} LabStudy;

// The files are written into the test's folder.
MiSettings *lab_settings_new(LabStudy study);
MiScan *lab_scan_new(LabStudy study);
