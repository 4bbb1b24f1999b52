// The step of the lesson under way: what to try, its controls, and what to notice.
#pragma once

#include "app/control.h"

#define MI_TYPE_LESSON_PANEL (mi_lesson_panel_get_type())
G_DECLARE_FINAL_TYPE(MiLessonPanel, mi_lesson_panel, MI, LESSON_PANEL, GtkBox)

// It hides while there is no lesson.
GtkWidget *mi_lesson_panel_new(MiDocument *document);
