#pragma once

#include "app/pages.h"
#include "app/run-bar.h"
#include "app/window.h"

struct _MiWindow {
  AdwApplicationWindow parent;
  MiDocument *document;
  AdwToastOverlay *toasts;
  GtkStack *stack;
  GtkWidget *back_button, *sidebar_button, *switcher, *run_button;
  GtkWidget *failure_bar, *dismiss_button;
  GtkLabel *failure_label;
  AdwBin *sidebar_slot;
  GtkBox *centre;
  MiPages *pages;
  MiRunBar *run_bar;
  char *remembered_study;
};

void mi_window_update_layout(MiWindow *self);
void mi_window_add_actions(MiWindow *self);
void mi_window_update_actions(MiWindow *self);
void mi_window_open_paths(GtkWidget *window, const char *const *paths);
