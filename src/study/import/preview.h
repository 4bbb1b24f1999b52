// A study's file of events at a glance, for the import dialog and the Data page.
#pragma once

#include "draw/plane.h"
#include "draw/plot.h"
#include "io/pet/survey.h"

// Of `settings`, those that decide what a survey finds: the data, the scanner, and how to read.
MiSettings *mi_preview_settings(const MiSettings *settings);
// `counts_only` is as in MiPetReadOptions.
MiPetSurvey *mi_preview_survey(const MiSettings *settings, gboolean counts_only, const MiTask *task,
                               GError **error);

// Prompts and delayeds per second, with the edges of `frames` (of MiTimeSpan; may be NULL). NULL
// where the events have no times.
MiPlot *mi_preview_rates(const MiPetSurvey *survey, const GArray *frames);
// The prompts of each detector, with the layers added up. NULL where the survey has no fan sums.
MiPlane *mi_preview_detectors(const MiPetSurvey *survey);
