#pragma once

#include "base/image.h"
#include "support/program.h"
#include "support/testing.h"

void add_real_scan_tests(void);
void add_sample_tests(void);
void add_reference_tests(void);
void add_simulated_tests(void);

// A file that michelo-cli wrote, or one at an absolute path.
MiImage *read_image(const char *name);
double difference(const char *found, const char *expected);
void assert_fact(const json_t *facts, const char *key, double expected, double tolerance);
// The mean within `radius` of a point.
double mean_around(const MiImage *image, double x, double y, double z, double radius);

#define RUN(...) json_decref(mi_test_cli(MI_WORDS(__VA_ARGS__)))
