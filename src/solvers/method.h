// What an algorithm is made of. Only src/solvers includes this.
#pragma once

#include "solvers/penalty.h"

// The first member of every algorithm's own struct.
struct MiSolver {
  const MiAlgorithm *algorithm;
  const MiProblem *problem;
  MiCompute *compute;
  MiSettings *settings;
  MiBuffer *x;
  GPtrArray *vectors, *arrays; // owned for the algorithm
  const MiPrior *prior;        // NULL where there is none
  MiPriorTuning tuning;        // which start() may adjust before it makes the penalty
  MiPenalty *penalty;          // made by start() where there is a prior
  gboolean started;
  guint64 steps;
  double terms; // the sum of what this iteration's steps returned
  double objective;
};

// The vectors that an algorithm holds at its peak, the estimate included.
typedef struct {
  guint images;
  guint images_per_subset;
  guint data;        // as long as all the data
  guint subset_data; // as long as one subset
} MiFootprint;

struct MiSolverClass {
  gsize size;                       // of the algorithm's struct
  const MiSetting *const *settings; // made with MI_SETTINGS(), or NULL
  MiFootprint footprint;
  gboolean primal_dual; // it takes the dual form of a prior that has one
  // Optional: the work before the first step. If it is stopped, it is called again.
  void (*start)(MiSolver *solver);
  // Returns the term that `part` adds to the log-likelihood or to the squared relative residual.
  // Stop arrives inside projections, so a step changes its state only after the last of them.
  double (*step)(MiSolver *solver, guint part);
  // Needed where a step leaves more to the next than the estimate: checkpoints hold what it lists.
  void (*list_state)(MiSolver *solver, MiSolverState *state);
};

#define MI_SETTINGS(...) ((const MiSetting *const[]){__VA_ARGS__, NULL})

// Makes the solver the owner of `vector`, and returns it.
MiBuffer *mi_solver_keep(MiSolver *solver, MiBuffer *vector);
// A vector of zeros as long as the estimate, owned by the solver.
MiBuffer *mi_solver_new_image(MiSolver *solver);
// Zeroed host memory, owned by the solver.
gpointer mi_solver_new_array(MiSolver *solver, gsize count, gsize element_size);

// ‖b‖² over all subsets, or 1 for empty data: the unit of the squared relative residual.
double mi_solver_data_norm(const MiSolver *solver);

// The number in one of the algorithm's settings.
static inline double mi_solver_number(const MiSolver *solver, const MiSetting *setting) {
  return mi_settings_number(solver->settings, setting);
}

// NULL where the chosen algorithm has no prior, or beta is 0.
const MiPrior *mi_prior_chosen(const MiSettings *settings, MiNoise noise);

// Whole iterations done so far.
static inline guint64 mi_solver_iteration(const MiSolver *solver) {
  return solver->steps / mi_solver_steps_per_iteration(solver);
}

// The step size λ = λ₀ / (1 + γ n) of iteration n, counted from 0.
extern const MiSetting mi_setting_relaxation, mi_setting_relaxation_decay;
double mi_solver_relaxation(const MiSolver *solver);

// Run the kernel `name` of kernels/solvers/`file` over the voxels.
#define MI_MAP_VOXELS(solver, file, name, ...) \
  MI_MAP(mi_kernel_get((solver)->compute, "solvers/" file, name, NULL), \
         mi_vector_length((solver)->x), __VA_ARGS__)
#define MI_SUM_VOXELS(solver, file, name, ...) \
  MI_SUM(mi_kernel_get((solver)->compute, "solvers/" file, name, NULL), \
         mi_vector_length((solver)->x), __VA_ARGS__)
