// Filtered back-projection: the problem brings the inverse, and each step adds a part of it.
#include "solvers/method.h"

#include <math.h>

static const MiSetting filter = {
    .key = "filter",
    .label = N_("Filter"),
    .help = N_("The window on the ramp filter, from sharp and noisy (ramp) to smooth (Hann)."),
    .kind = MI_SETTING_CHOICE,
    .fallback = "ramp",
    .choices =
        (const MiChoice[]){
            [MI_WINDOW_RAMP] = {"ramp", N_("Ramp")},
            [MI_WINDOW_SHEPP_LOGAN] = {"shepp-logan", N_("Shepp–Logan")},
            [MI_WINDOW_COSINE] = {"cosine", N_("Cosine")},
            [MI_WINDOW_HAMMING] = {"hamming", N_("Hamming")},
            [MI_WINDOW_HANN] = {"hann", N_("Hann")},
            [MI_WINDOW_NONE] = {"none", N_("None (plain back-projection)")},
            {NULL},
        },
    .section = MI_SECTION_METHOD,
};

static const MiSetting cutoff = {
    .key = "cutoff",
    .label = N_("Cut-off"),
    .help = N_("The highest frequency that is kept, as a share of the Nyquist frequency."),
    .kind = MI_SETTING_NUMBER,
    .low = 0.01,
    .high = 1,
    .fallback = "1",
    .section = MI_SECTION_METHOD,
};

MiRampFilter mi_solver_ramp_filter(const MiSettings *settings) {
  int window = mi_settings_choice(settings, &filter);
  return (MiRampFilter){MAX(window, 0), mi_settings_number(settings, &cutoff)};
}

typedef struct {
  MiSolver parent;
  double interrupted; // 1 where the estimate may hold some of a part
} Analytic;

static double analytic_step(MiSolver *solver, guint part) {
  Analytic *self = (Analytic *)solver;
  MiInverse *inverse = solver->problem->inverse;
  guint first = self->interrupted != 0 ? 0 : part;
  if (first == 0)
    mi_vector_fill(solver->x, 0);
  for (guint p = first; p <= part && mi_compute_ok(solver->compute); p++)
    inverse->add_part(inverse, solver->x, p);
  self->interrupted = !mi_compute_ok(solver->compute);
  return NAN;
}

static void analytic_list_state(MiSolver *solver, MiSolverState *state) {
  g_ptr_array_add(state->numbers, &((Analytic *)solver)->interrupted);
}

static const MiSolverClass analytic = {
    .size = sizeof(Analytic),
    .settings = MI_SETTINGS(&filter, &cutoff),
    .footprint = {.images = 1},
    .step = analytic_step,
    .list_state = analytic_list_state,
};

const MiAlgorithm mi_pet_fbp = {
    .choice = {"fbp", N_("FBP")},
    .summary = N_("Sorts the counts into slices, filters each view and smears it back: quick and "
                  "linear, but streaky at low counts."),
    .noise = MI_NOISE_POISSON,
    .analytic = TRUE,
    .default_iterations = 1,
    .klass = &analytic,
};

const MiAlgorithm mi_ct_fbp = {
    .choice = {"fbp", N_("FBP")},
    .summary = N_("Filters each projection and smears it back along its rays, in a single pass."),
    .noise = MI_NOISE_GAUSSIAN,
    .analytic = TRUE,
    .default_iterations = 1,
    .klass = &analytic,
};

const MiAlgorithm mi_fdk = {
    .choice = {"fdk", N_("FDK")},
    .summary = N_("Filtered back-projection under its cone-beam name: exact in the plane of the "
                  "source, approximate away from it."),
    .noise = MI_NOISE_GAUSSIAN,
    .analytic = TRUE,
    .default_iterations = 1,
    .klass = &analytic,
};
