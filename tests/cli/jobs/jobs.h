// What the tests of parts, checkpoints and a study's files share. Names are of the test's folder.
#pragma once

#include "io/format.h"
#include "support/program.h"
#include "support/testing.h"

// These have been written: volume.michelo (PET), dynamic.michelo (five frames), cone.michelo and
// parallel.michelo. The inputs of the first two are in inputs/.

#define RUN(...) json_decref(mi_test_cli(MI_WORDS(__VA_ARGS__)))
#define REFUSED(status, arguments, ...) mi_test_cli_fails(arguments, status, MI_WORDS(__VA_ARGS__))

// The line must succeed under sh, with michelo-cli on the path.
void run_in_shell(const char *line);
gboolean file_exists(const char *name);
// The same grids, units and times, and values within `tolerance` of the greatest.
void assert_same_frames(const char *found, const char *expected, double tolerance);

void add_part_tests(void);
void add_checkpoint_tests(void);
void add_file_tests(void);
void add_release_tests(void);
