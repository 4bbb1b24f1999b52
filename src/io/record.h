// The record beside a result, NAME.json for the file NAME: its inputs, settings, unit, corrections
// and frame times. It is also a study, so opening it sets up the same reconstruction.
#pragma once

#include "base/dynamic.h"
#include "base/settings.h"
#include "io/facts.h"

typedef struct {
  const MiSettings *settings;
  const GPtrArray *known; // the MiSetting of each key
  const MiFacts *facts;
  const char *unit;
  const GArray *frames; // of MiFrameImage; NULL for a single volume
} MiRecord;

char *mi_record_path(const char *result_path);
gboolean mi_record_write(const char *result_path, const MiRecord *record, GError **error);

// Gives the frames the times in the record beside `result_path`, if it has one for each.
gboolean mi_record_read_times(const char *result_path, GArray *frames, GError **error);
