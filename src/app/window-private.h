#pragma once

#include "app/lessons/magnifier.h"
#include "app/pages.h"
#include "app/run-bar.h"
#include "app/window.h"

struct _MiWindow {
  AdwApplicationWindow parent;
  MiDocument *document;
  AdwToastOverlay *toasts;
  GtkStack *stack;
  GtkWidget *header, *back_button, *simulation_button, *sidebar_button, *switcher, *run_button;
  GtkWidget *failure_bar, *dismiss_button;
  GtkLabel *failure_label;
  GtkWidget *rescue_bar, *start_page, *lesson_panel;
  AdwFlap *flap;
  AdwBin *sidebar_slot;
  GtkBox *work, *centre;
  MiMagnifier *magnifier;
  MiPages *pages;
  MiRunBar *run_bar;
  GMenu *recent_menu;
  gboolean presenting, in_lesson, step_actions_due;
};

void mi_window_update_layout(MiWindow *self);
void mi_window_add_actions(MiWindow *self);
void mi_window_add_teaching(MiWindow *self);
void mi_window_add_focus(MiWindow *self);
void mi_window_add_memory(MiWindow *self);
// Shows it where the user last wanted it, except in a lesson, a presentation or a window too
// narrow for it, where it would cover the pictures.
void mi_window_reset_sidebar(MiWindow *self);
void mi_window_update_actions(MiWindow *self);
void mi_window_open_paths(GtkWidget *window, const char *const *paths);
