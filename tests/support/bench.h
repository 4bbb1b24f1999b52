// What the benchmarks have in common. They assert nothing about time; they print it.
#pragma once

#include "support/testing.h"

// Also sets up what mi_test_init() does, so the tests' helpers work here.
void mi_bench_init(int argc, char **argv);

// The value after `name` (such as "--kct") on the command line, or NULL. Every benchmark is given
// the same options, and ignores those it does not know.
const char *mi_bench_option(const char *name);
double mi_bench_number(const char *name, double fallback);

double mi_bench_seconds(void);
// This process's largest resident size so far, in bytes.
guint64 mi_bench_peak_memory(void);

// The least wall time of `repeats` calls, after one more that builds kernels and warms caches.
double mi_bench_best_of(guint repeats, void (*work)(gpointer data), gpointer data);

typedef struct {
  double seconds; // since the program started
  char *text;
} MiStampedLine;

// Runs a program to its end in the temporary folder; it must succeed. Returns its standard output
// and error as MiStampedLine, so that the time between two log lines can be read off.
GArray *mi_bench_run(const char *const *command);
// The `nth` (from 0) line that contains `words`, or NULL.
const MiStampedLine *mi_bench_find_line(const GArray *lines, const char *words, guint nth);

// What the test device can do at most, with all of its cores.
typedef struct {
  double flops;     // a second, in single precision; a multiply-add counts as two
  double bandwidth; // bytes read a second, from a buffer far larger than the caches
} MiBenchLimits;

// Measured on the first call, in under a second, and printed then.
MiBenchLimits mi_bench_limits(void);
// Prints the shares of both limits that some work reached. `bytes` is its least traffic to and from
// main memory.
void mi_bench_print_shares(const char *name, double seconds, double flops, double bytes);
