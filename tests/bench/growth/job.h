// Whole runs of michelo-cli on data of any size, with their time and their peak memory.
#pragma once

#include "support/bench.h"

typedef enum {
  JOB_HISTOGRAM, // 504 detectors by 32 rings, 64.5 million bins, into 192 × 192 × 63 voxels
  JOB_EVENTS,    // 2 million events with time of flight, on the same scanner and grid
  JOB_CT,        // 120 views of 192 × 128 pixels into 128³ voxels
} JobKind;

typedef struct {
  JobKind kind;
  double data, voxels; // how many times as many bins, events or views, and voxels
  const char *flags;   // further ones. PET has "mu.nii", and a histogram "ones.his" too.
  const char *program; // in the build folder, to stand in for michelo-cli; may be NULL
} Job;

typedef struct {
  double seconds;
  double peak, estimate; // the largest resident size, and what the window would say, in bytes
} JobCost;

// `--scale F` multiplies the data and the voxels of every job.
JobCost job_run(const Job *job);

// Prints a line of a table, without its end. Returns whether the estimate is near enough.
gboolean job_print(const char *name, const JobCost *cost);
void job_print_heading(const char *more);
