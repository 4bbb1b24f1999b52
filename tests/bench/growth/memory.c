// The estimate of a run's memory against its true peak, for the settings that change it most.
// `--only N` runs the Nth case alone, from 1.
#include "job.h"

#include <stdio.h>

static const struct {
  const char *name;
  Job job;
} cases[] = {
    {"Histogram, OSEM", {JOB_HISTOGRAM, 1, 1, ""}},
    {"Histogram, MLEM, attenuation and randoms",
     {JOB_HISTOGRAM, 1, 1, "--algorithm mlem --attenuation mu.nii --randoms ones.his"}},
    {"Histogram, blur, prior and a global factor",
     {JOB_HISTOGRAM, 0.3, 3, "--psf-fwhm 4 --prior quadratic --global-factor 2"}},
    {"Sinogram of span 3, normalised", {JOB_HISTOGRAM, 1, 1, "--span 3 --normalisation ones.his"}},
    {"Histogram, FBP", {JOB_HISTOGRAM, 1, 1, "--algorithm fbp"}},
    {"Histogram in plain C", {JOB_HISTOGRAM, 0.03, 1, "--device c --projector siddon"}},
    {"List mode, OSEM", {JOB_EVENTS, 1, 1, ""}},
    {"List mode, MLEM, attenuation", {JOB_EVENTS, 3, 1, "--algorithm mlem --attenuation mu.nii"}},
    {"List mode, one sensitivity image, smoothed",
     {JOB_EVENTS, 0.5, 4, "--subset-scheme random --post-filter 4"}},
    {"List mode, 4 frames", {JOB_EVENTS, 2, 1, "--frames 4x15"}},
    {"CT, FDK", {JOB_CT, 3, 8, "--algorithm fdk"}},
    {"CT, FDK in plain C", {JOB_CT, 0.1, 4, "--algorithm fdk --device c"}},
    {"CT, CGLS, many views", {JOB_CT, 6, 0.1, "--algorithm cgls"}},
    {"CT, OS-SART, many voxels", {JOB_CT, 0.2, 6, "--algorithm os-sart"}},
    {"CT, PDHG, Joseph, refined box",
     {JOB_CT, 0.1, 2, "--algorithm pdhg --projector joseph --refine-box -30,30,-30,30,-30,30"}},
    {"CT, OS-SART, streamed", {JOB_CT, 0.2, 6, "--algorithm os-sart --max-memory 100M"}},
    {"List mode, streamed", {JOB_EVENTS, 1, 1, "--max-memory 100M"}},
    {"Histogram, streamed", {JOB_HISTOGRAM, 1, 1, "--max-memory 300M"}},
};

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  gsize only = (gsize)mi_bench_number("--only", 0);
  gboolean holds = TRUE;
  job_print_heading("");
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    if (only > 0 && only != i + 1)
      continue;
    JobCost cost = job_run(&cases[i].job);
    holds &= job_print(cases[i].name, &cost);
    printf("\n");
  }
  if (!holds)
    printf("An estimate is more than 20 %% off.\n");
  return holds ? 0 : 1;
}
