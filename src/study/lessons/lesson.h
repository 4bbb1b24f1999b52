// A lesson is a study file with a title and steps. docs/teaching.md describes the format.
#pragma once

#include "io/json.h"
#include "study/simulate/panels.h"

typedef struct {
  const MiSetting *setting;
  GStrv values; // the stops of a slider; NULL for the setting's usual row
} MiLessonControl;

typedef struct {
  char *title, *task, *notice; // plain text; the last two may be NULL
  MiSettings *settings;        // the lesson's, and the step's own over them
  const char *view;
  GArray *panels;   // of MiPanel, for the simulation view; empty for the usual ones
  int normal;       // of its slices
  GArray *controls; // of MiLessonControl
  GStrv actions;    // for the view to carry out, such as "em.step"
  char *reference_title;
  MiSettings *reference; // of a run to compare with, or NULL
  json_t *claims;        // an array, or NULL: see claims.h
} MiLessonStep;

// Not changed once read.
typedef struct {
  char *path; // or the name of a built-in lesson
  char *title, *summary;
  GArray *steps; // of MiLessonStep; at least one
} MiLesson;

// The built-in lessons in the order of a course, ending with NULL.
extern const char *const mi_lesson_names[];
// The file of a built-in lesson, or NULL where there is none of that name.
GBytes *mi_lesson_source(const char *name);

// Whether a study file has steps.
gboolean mi_lesson_is_in(const char *path);
// `source` is the name of a built-in lesson, or a path.
MiLesson *mi_lesson_read(const char *source, GError **error);
MiLesson *mi_lesson_ref(MiLesson *lesson);
void mi_lesson_unref(MiLesson *lesson);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiLesson, mi_lesson_unref)

static inline const MiLessonStep *mi_lesson_step(const MiLesson *lesson, guint index) {
  return &g_array_index(lesson->steps, MiLessonStep, index);
}

// The "settings" and "files" of `object` over `base` (may be NULL), checked. A null setting
// goes back to its default.
MiSettings *mi_lesson_read_settings(const json_t *object, const MiSettings *base, const char *path,
                                    GError **error);
// `object` must be one, and have no keys but `known`, which are separated by blanks.
gboolean mi_lesson_check_keys(json_t *object, const char *known, GError **error);
