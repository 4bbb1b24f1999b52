// Reads what michelo-cli wrote. A relative name is in the test's temporary folder.
#pragma once

#include "io/npy.h"
#include "support/program.h"
#include "support/testing.h"

// The values of an image, a dense histogram or an array, as float32.
MiArray *read_values(const char *name);
MiImage *read_image(const char *name);
void assert_relative_l2(const char *found, const char *expected, double tolerance);
void run_cli(const char *const *arguments);
#define CLI(...) run_cli(MI_WORDS(__VA_ARGS__))
const char *write_floats(const char *name, guint rank, const gsize *shape, const float *values);
