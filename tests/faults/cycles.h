// Opening, running, stopping and closing over and over, with a count of what stays alive.
#pragma once

#include "support/window.h"

typedef struct {
  int opencl; // contexts, queues, programs, kernels and buffers
  int opengl; // textures, programs, shaders, buffers, framebuffers and vertex arrays
  int descriptors;
  gsize heap; // bytes
} MiCensus;

// Opens a study that waits for Reconstruct, and settles. `pairs` are as for mi_test_settings().
void mi_open_small_study(MiWindow *window, const char *pairs);
// Returns once a slice of the forming image is on show.
void mi_start_endless_run(MiWindow *window, const char *pairs);
void mi_stop_and_close_study(MiWindow *window);

// Both of those.
void mi_cycle_study(MiWindow *window, const char *pairs);
// Likewise in a new window, which is closed in mid-run.
void mi_cycle_window(const char *pairs);

// Needs mi_inject_layer().
MiCensus mi_census_take(MiWindow *window);
// In all but the heap, which no test can judge exactly: LeakSanitizer does.
void mi_assert_same_census(MiCensus before, MiCensus after);
