// Runs the steps of a lesson, and checks the numbers that they claim.
#pragma once

#include "compute/compute.h"
#include "study/lessons/lesson.h"

typedef struct {
  guint step; // from 0
  gboolean holds;
  char *sentence; // "error is 21.3, which should be below 30"
} MiVerdict;

// Of MiVerdict, one for each bound of each claim. A step that does not run is an error, and a claim
// that does not hold is not.
GArray *mi_lesson_check(const MiLesson *lesson, MiCompute *compute, const MiTask *task,
                        GError **error);
