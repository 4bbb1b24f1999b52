// What a file of events holds, found in one pass: for previews and `michelo-cli info`.
#pragma once

#include "io/pet/stream.h"

#define MI_SURVEY_MAX_STEPS 1024

typedef struct {
  MiPetStream *stream; // with the scanner, the fields, the duration and the damage
  guint64 records;
  double prompts, delayeds;     // sums of weights
  double labelled[MI_N_LABELS]; // the prompts by MiEventLabel, where they have labels

  // Counts per second in equal steps, the first of which holds `stream->start`; none without times.
  guint n_steps;
  double step; // in seconds
  double prompt_rates[MI_SURVEY_MAX_STEPS], delayed_rates[MI_SURVEY_MAX_STEPS];

  double *fan_sums; // the prompts of each detector id; NULL without a scanner or without ids
} MiPetSurvey;

MiPetSurvey *mi_pet_survey(const char *path, const MiPetReadOptions *options, const MiTask *task,
                           GError **error);
void mi_pet_survey_free(MiPetSurvey *survey);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiPetSurvey, mi_pet_survey_free)

// Adds to the counts and the fan sums.
void mi_pet_survey_count(MiPetSurvey *survey, const MiEvents *batch);
void mi_pet_survey_describe(const MiPetSurvey *survey, MiFacts *facts);
