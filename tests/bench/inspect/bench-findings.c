// How often the findings name a known fault, as the table of docs/inspect.md.
//   --trials N   for each scanner and fault      --counts N   for each detector
//   --seed N     of the first trial              --misses 1   prints what went wrong
#include "pet/inspect/trials.h"
#include "support/bench.h"

#include <stdio.h>

#define TRIALS_PER_OBJECT 4

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  guint trials = mi_bench_number("--trials", 200), first = mi_bench_number("--seed", 5000);
  double counts = mi_bench_number("--counts", 5000);
  guint right[MI_N_TRIAL_FAULTS][MI_N_TRIAL_SCANNERS] = {{0}};
  g_autoptr(GString) complaint = g_string_new(NULL), heading = g_string_new("| Fault |");
  for (int which = 0; which < MI_N_TRIAL_SCANNERS; which++) {
    g_autoptr(MiBinning) binning = mi_trial_binning(which);
    g_autoptr(MiHistogram) expected = NULL;
    g_string_append_printf(heading, " %s |", binning->scanner->name);
    for (guint trial = 0; trial < trials; trial++) {
      if (trial % TRIALS_PER_OBJECT == 0) {
        g_clear_pointer(&expected, mi_histogram_unref);
        expected = mi_trial_object(binning, counts, first + trial);
      }
      for (int fault = 0; fault < MI_N_TRIAL_FAULTS; fault++)
        if (mi_trial_run(binning, expected, fault, first + trial, complaint))
          right[fault][which]++;
        else if (mi_bench_option("--misses"))
          fprintf(stderr, "%s\n", complaint->str);
    }
  }
  printf("Right answers in %u trials, at %.0f counts for each detector\n\n%s\n|---|", trials,
         counts, heading->str);
  for (int which = 0; which < MI_N_TRIAL_SCANNERS; which++)
    printf("--:|");
  for (int fault = 0; fault < MI_N_TRIAL_FAULTS; fault++) {
    printf("\n| %s |", mi_trial_faults[fault].name);
    for (int which = 0; which < MI_N_TRIAL_SCANNERS; which++)
      printf(" %u |", right[fault][which]);
  }
  printf("\n");
  return 0;
}
