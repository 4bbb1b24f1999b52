// Time and memory of one whole run, at the usual size and at ten times the data or the voxels.
// `--only N` runs the Nth series alone, from 1.
#include "job.h"

#include <stdio.h>

#define GROWTH 10

static const struct {
  const char *name, *data;
  Job job;
} series[] = {
    {"PET histogram, OSEM", "bins", {JOB_HISTOGRAM, 1, 1, ""}},
    {"PET list mode with TOF, OSEM", "events", {JOB_EVENTS, 1, 1, ""}},
    {"CT, FDK", "views", {JOB_CT, 3, 2, "--algorithm fdk"}},
    {"CT, OS-SART", "views", {JOB_CT, 1, 1, "--algorithm os-sart"}},
};

static gboolean grow(const Job *larger, const char *what, const JobCost *usual) {
  g_autofree char *name = g_strdup_printf("  %d times the %s", GROWTH, what);
  JobCost cost = job_run(larger);
  gboolean is_near = job_print(name, &cost);
  printf(" %8.1f %8.1f\n", cost.seconds / usual->seconds, cost.peak / usual->peak);
  return is_near && cost.peak <= GROWTH * usual->peak;
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  gsize only = (gsize)mi_bench_number("--only", 0);
  gboolean holds = TRUE;
  job_print_heading("   × time × memory");
  for (gsize i = 0; i < G_N_ELEMENTS(series); i++) {
    if (only > 0 && only != i + 1)
      continue;
    Job more_data = series[i].job, more_voxels = series[i].job;
    more_data.data *= GROWTH;
    more_voxels.voxels *= GROWTH;
    JobCost usual = job_run(&series[i].job);
    holds &= job_print(series[i].name, &usual);
    printf("\n");
    holds &= grow(&more_data, series[i].data, &usual);
    holds &= grow(&more_voxels, "voxels", &usual);
  }
  if (!holds)
    printf("Memory grew faster than a job, or its estimate is more than 20 %% off.\n");
  return holds ? 0 : 1;
}
