// Names the run on show, and opens the list of runs: to show, compare or remove one.
#pragma once

#include "app/image/comparison.h"

#include <adwaita.h>

#define MI_TYPE_RUNS_BUTTON (mi_runs_button_get_type())
G_DECLARE_FINAL_TYPE(MiRunsButton, mi_runs_button, MI, RUNS_BUTTON, AdwBin)

// Its actions take a run's place in the document's list: runs.show, runs.beside, runs.difference
// and runs.remove. The two that compare also end the comparison that they began.
GtkWidget *mi_runs_button_new(MiDocument *document, MiComparison *comparison);
