#include "solvers/method.h"

const MiSetting mi_setting_relaxation = {
    .key = "relaxation",
    .label = N_("Step size"),
    .help = N_("The length of the first steps, where 1 is a full EM or SIRT step."),
    .kind = MI_SETTING_NUMBER,
    .low = 0.001,
    .high = 1.9,
    .fallback = "1",
    .section = MI_SECTION_METHOD,
    .advanced = TRUE,
};

const MiSetting mi_setting_relaxation_decay = {
    .key = "relaxation-decay",
    .label = N_("Step decay"),
    .help = N_("After n iterations, steps are 1 + n × decay times shorter. Without decay, the "
               "subsets pull the image round in a cycle."),
    .kind = MI_SETTING_NUMBER,
    .low = 0,
    .high = 10,
    .fallback = "0.1",
    .section = MI_SECTION_METHOD,
    .advanced = TRUE,
};

double mi_solver_relaxation(const MiSolver *solver) {
  double decay = mi_solver_number(solver, &mi_setting_relaxation_decay);
  return mi_solver_number(solver, &mi_setting_relaxation) /
         (1 + decay * (double)mi_solver_iteration(solver));
}
