// The numbers that a lesson can make claims about.
#pragma once

#include "study/result.h"
#include "study/scan.h"

typedef struct {
  const MiScan *scan;
  const MiResult *result; // NULL for measures of the data
  double ball[4];         // x, y, z and radius in mm; the radius is infinite for the whole image
} MiSubject;

typedef struct {
  const char *name;
  gboolean of_image;
  // NAN where it does not apply, such as the error of a study without a truth.
  double (*take)(const MiSubject *subject);
} MiLessonMeasure;

// The error lists the names that exist.
const MiLessonMeasure *mi_lesson_measure_find(const char *name, GError **error);
