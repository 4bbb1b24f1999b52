// Seeded random numbers (SplitMix64) that are the same on every machine and GLib version.
#pragma once

#include <glib.h>

typedef struct {
  guint64 state;
} MiRandom;

// Different streams of one seed are independent, so parallel loops can be repeatable.
MiRandom mi_random_new(guint64 seed, guint64 stream);

guint64 mi_random_bits(MiRandom *random);
// In [0, 1).
double mi_random_uniform(MiRandom *random);
double mi_random_between(MiRandom *random, double low, double high);
// In 0 .. limit - 1.
guint64 mi_random_below(MiRandom *random, guint64 limit);
double mi_random_normal(MiRandom *random);
double mi_random_poisson(MiRandom *random, double mean);
