// What the tests of unsaved work and of the queue share. Names are of the test's folder.
#pragma once

#include "support/window.h"

#define ENDLESS "100000"
// A tiny PET study: six iterations of three subsets, with its inputs in inputs/.
#define STUDY "<b>tiny & small.michelo"

// With that study open. It asks before discarding work, as a user's window does.
MiWindow *open_study(void);
// The other window on show that has such a text, or NULL.
GtkWindow *find_dialog(const char *words);
void wait_for_text(gpointer root, const char *words);
// The image must be that of michelo-cli for the study, with so many iterations.
void assert_as_by_the_command_line(const MiImage *image, const char *iterations);

void add_queue_tests(void);
