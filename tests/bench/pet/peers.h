// Running the PET peers, and checking that they did the same work.
#pragma once

#include "support/bench.h"

typedef struct {
  double seconds;
  guint threads;
} PeerTime;

// The quickest of `run`, which returns seconds, at each number in `--peer-threads N,N...`. The
// default is half, once and twice our device's cores.
PeerTime peer_best_time(double (*run)(guint threads, gpointer data), gpointer data);

// Runs YRT-PET's program `name` with Siddon's projector on the scanner. The time is from the line
// of its log that holds `from` to the one with `to`.
PeerTime peer_time_yrt_pet(const char *name, const char *arguments, const char *from,
                           const char *to);

// The relative L2 distance from an image that a peer has written.
double peer_distance_to_file(const MiBuffer *image, const char *name);

// Ends the program where two results are further apart than `tolerance`.
void peer_check_agreement(const char *what, double distance, double tolerance);
