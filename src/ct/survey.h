// What a few views tell about a scan whose files do not say it.
#pragma once

#include "ct/frames.h"

typedef struct {
  gboolean bright_border; // positive values, higher at the border than inside: intensities
  double air;             // the median of the brightest border
  gboolean sideways;      // the object moves up and down in the images, not left and right
} MiSurvey;

gboolean mi_frames_survey(const MiFrames *frames, MiSurvey *survey, GError **error);
