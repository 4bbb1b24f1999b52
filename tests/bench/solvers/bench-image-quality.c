// Contrast recovery against background noise on a simulated NEMA-like phantom, as the Markdown
// table of docs/algorithms.md.
#include "scan.h"
#include "solvers/solver.h"
#include "support/bench.h"

#include <math.h>
#include <stdio.h>

#define COUNTS 1.5e6
#define TOF_FWHM 400
#define BSREM_ITERATIONS 8
// The background stays this far from every edge, and this near to the plane of the spheres.
#define MARGIN 15.0
#define SLAB 10.0

typedef struct {
  double count, sum, squares;
} Region;

static gboolean is_inside(const MiSolid *solid, const double position[3], double growth) {
  MiSolid grown = *solid;
  grown.value = 1;
  for (int axis = 0; axis < 3; axis++)
    grown.half_size[axis] += growth;
  return mi_phantom_value(&(MiPhantom){&grown, 1}, position) > 0;
}

// The number of a sphere, MI_NEMA_SPHERES for the background, or −1.
static int region_at(const MiPetPhantom *phantom, const double position[3]) {
  for (int s = 0; s < MI_NEMA_SPHERES; s++)
    if (is_inside(&phantom->spheres[s], position, 0))
      return s;
  const MiPhantom *activity = &phantom->activity;
  for (guint i = 1; i < activity->count; i++)
    if (is_inside(&activity->solids[i], position, MARGIN))
      return -1;
  return fabs(position[MI_Z]) < SLAB && is_inside(&activity->solids[0], position, -MARGIN)
             ? MI_NEMA_SPHERES
             : -1;
}

static void print_row(const char *method, const MiPetPhantom *phantom, const MiSolver *solver) {
  const MiGrid grid = SCAN_GRID;
  g_autofree float *image = mi_test_read(mi_solver_estimate(solver));
  Region regions[MI_NEMA_SPHERES + 1] = {{0}};
  for (gsize j = 0; j < mi_grid_count(&grid); j++) {
    double position[3];
    for (gsize axis = 0, rest = j; axis < 3; rest /= grid.size[axis++])
      position[axis] = mi_grid_position(&grid, axis, rest % grid.size[axis]);
    int r = region_at(phantom, position);
    if (r >= 0)
      regions[r] = (Region){regions[r].count + 1, regions[r].sum + image[j],
                            regions[r].squares + pow(image[j], 2)};
  }
  const Region *background = &regions[MI_NEMA_SPHERES];
  double mean = background->sum / background->count;
  printf("| %s | %.0f |", method,
         100 * sqrt(background->squares / background->count / (mean * mean) - 1));
  for (int s = 0; s < MI_NEMA_SPHERES; s++)
    printf(" %.0f |",
           100 * (regions[s].sum / regions[s].count / mean - 1) / phantom->spheres[s].value);
  printf("\n");
}

static MiSolver *start(const MiProblem *problem, const char *algorithm, const char *beta) {
  g_autoptr(MiSettings) settings = mi_settings_new();
  mi_settings_set(settings, "algorithm", algorithm);
  mi_settings_set(settings, "beta", beta);
  g_autoptr(GError) error = NULL;
  MiSolver *solver = mi_solver_new(problem, settings, &error);
  g_assert_no_error(error);
  return solver;
}

static void run_until(MiSolver *solver, guint iterations) {
  for (guint64 step = mi_solver_steps(solver); step < iterations * SCAN_SUBSETS; step++)
    mi_solver_step(solver);
}

static void measure(const MiPetPhantom *phantom, double tof_fwhm) {
  const char *prefix = tof_fwhm > 0 ? "TOF " : "", *betas[] = {"1", "2", "4"};
  g_autoptr(MiProblem) problem =
      simulate_scan(mi_test_compute(MI_SHAPE_AUTO), phantom, COUNTS, tof_fwhm);
  g_autoptr(MiSolver) osem = start(problem, "osem", NULL);
  for (guint iterations = 1; iterations <= 4; iterations *= 2) {
    g_autofree char *method = g_strdup_printf("%sOSEM, %u × %d", prefix, iterations, SCAN_SUBSETS);
    run_until(osem, iterations);
    print_row(method, phantom, osem);
  }
  for (guint b = 0; b < G_N_ELEMENTS(betas); b++) {
    g_autofree char *method = g_strdup_printf("%sBSREM, β = %s", prefix, betas[b]);
    g_autoptr(MiSolver) bsrem = start(problem, "bsrem", betas[b]);
    run_until(bsrem, BSREM_ITERATIONS);
    print_row(method, phantom, bsrem);
  }
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  g_autofree MiPetPhantom *phantom =
      mi_pet_phantom_new(MI_PET_PHANTOM_NEMA, SCAN_RADIUS, SCAN_LENGTH);
  printf("Background noise, and contrast recovery by sphere, in per cent\n\n| Method | Noise |");
  for (int s = 0; s < MI_NEMA_SPHERES; s++)
    printf(" %.0f mm |", 2 * phantom->spheres[s].half_size[MI_X]);
  printf("\n|---|--:|--:|--:|--:|--:|--:|--:|\n");
  measure(phantom, 0);
  measure(phantom, TOF_FWHM);
  return 0;
}
