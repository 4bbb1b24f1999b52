// Each prior against its formula in double precision, on a volume and on a single slice.
#include "suites.h"
#include "toy.h"

#include <math.h>
#include <stdlib.h>

#define TYPICAL 4.0
#define ROOT_EPSILON 0.01

typedef struct {
  MiGrid grid;
  MiPriorTuning tuning;
  double u[N_VOXELS], weights[N_VOXELS], anatomy[N_VOXELS]; // the anatomy with a deviation of 1
  MiProblem *problem;
  MiPenalty *penalty;
} Scene;

// Voxel j moved by (dx, dy, dz), or −1 outside the grid.
static int moved(const Scene *s, int j, int dx, int dy, int dz) {
  const int *n = s->grid.size;
  int x = j % n[0] + dx, y = j / n[0] % n[1] + dy, z = j / n[0] / n[1] + dz;
  gboolean inside = x >= 0 && x < n[0] && y >= 0 && y < n[1] && z >= 0 && z < n[2];
  return inside ? (int)mi_grid_offset(&s->grid, x, y, z) : -1;
}

static int along(const Scene *s, int j, int axis, int step) {
  return moved(s, j, step * (axis == 0), step * (axis == 1), step * (axis == 2));
}

static double tie(const Scene *s, int j, int k) {
  return k >= 0 && s->weights[j] > 0 ? fmin(1, s->weights[k] / s->weights[j]) : 0;
}

static double scale(const Scene *s, int axis) {
  return s->grid.voxel[MI_X] / s->grid.voxel[axis];
}

static double quadratic(const Scene *s, double a, double b) {
  return pow(a - b, 2) / 2;
}

static double huber(const Scene *s, double a, double b) {
  double d = fabs(a - b), delta = s->tuning.edge;
  return d < delta ? d * d / 2 : delta * d - delta * delta / 2;
}

static double rdp(const Scene *s, double a, double b) {
  return pow(a - b, 2) / (a + b + s->tuning.shape * fabs(a - b) + 0.01);
}

// These take ⟨∇u, ∇u⟩, ⟨∇u, ∇a⟩ and ⟨∇a, ∇a⟩.
static double tv(const Scene *s, double uu, double ua, double aa) {
  return hypot(sqrt(uu), s->tuning.edge / 2) - s->tuning.edge / 2;
}

static double anatomical_tv(const Scene *s, double uu, double ua, double aa) {
  double least = s->tuning.edge / 2 * hypot(1, sqrt(aa) / s->tuning.shape);
  return hypot(sqrt(uu), least) - least;
}

static double pls(const Scene *s, double uu, double ua, double aa) {
  return tv(s, uu - ua * ua / (aa + pow(s->tuning.shape, 2)), 0, 0);
}

typedef struct {
  const char *settings;
  double (*potential)(const Scene *s, double a, double b);
  double (*variation)(const Scene *s, double uu, double ua, double aa);
  double (*root)(const Scene *s, int j);
  double (*slope)(const Scene *s, int j);
} Formula;

static double density(const Scene *s, const Formula *formula, int j) {
  double sum = 0, uu = 0, ua = 0, aa = 0;
  if (formula->potential) {
    for (int n = 0; n < 27; n++) {
      int k = moved(s, j, n % 3 - 1, n / 3 % 3 - 1, n / 9 - 1);
      if (k >= 0)
        sum +=
            toy_nearness(&s->grid, j, k) * tie(s, j, k) * formula->potential(s, s->u[j], s->u[k]);
    }
    return sum / 2;
  }
  for (int axis = 0; axis < 3; axis++) {
    int k = along(s, j, axis, 1);
    if (k < 0)
      continue;
    double link = scale(s, axis) * tie(s, j, k);
    double du = link * (s->u[k] - s->u[j]), da = link * (s->anatomy[k] - s->anatomy[j]);
    uu += du * du;
    ua += du * da;
    aa += da * da;
  }
  return formula->variation(s, uu, ua, aa);
}

static double energy(const Scene *s, const Formula *formula) {
  double sum = 0;
  FOR_VOXELS(j) sum += s->weights[j] * density(s, formula, j);
  return sum;
}

static double finite_difference(Scene *s, const Formula *formula, int j) {
  const double h = 1e-6;
  s->u[j] += h;
  double above = energy(s, formula);
  s->u[j] -= 2 * h;
  double below = energy(s, formula);
  s->u[j] += h;
  return (above - below) / (2 * h) / s->weights[j];
}

static int compare(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *values, int count) {
  qsort(values, count, sizeof *values, compare);
  return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

// 27 values, or 9 in a single slice. The voxel itself stands in for missing neighbours.
static int gather(const Scene *s, int j, double *values) {
  gboolean flat = s->grid.size[MI_Z] == 1;
  for (int n = 0; n < (flat ? 9 : 27); n++) {
    int k = moved(s, j, n % 3 - 1, n / 3 % 3 - 1, flat ? 0 : n / 9 - 1);
    values[n] = s->u[tie(s, j, k) > 0 ? k : j];
  }
  return flat ? 9 : 27;
}

static double mrp(const Scene *s, int j) {
  double values[27];
  return median(values, gather(s, j, values));
}

static double l_filter(const Scene *s, int j) {
  double values[27], sum = 0, total = 0;
  int count = gather(s, j, values);
  qsort(values, count, sizeof *values, compare);
  for (int rank = 0; rank < 27; rank++) {
    sum += pow(0.7, abs(rank - 13)) * values[rank * count / 27];
    total += pow(0.7, abs(rank - 13));
  }
  return sum / total;
}

static double fmh(const Scene *s, int j) {
  double values[27], means[14];
  int count = gather(s, j, values);
  for (int n = 0; n <= count / 2; n++)
    means[n] = (values[n] + 2 * s->u[j] + values[count - 1 - n]) / 4;
  return median(means, count / 2 + 1);
}

static double weighted_mean(const Scene *s, int j) {
  double sums[3] = {0}, rest = 1;
  // The voxel itself comes last, and takes the weight that is left.
  for (int n = 0; n <= N_VOXELS; n++) {
    double weight = n == N_VOXELS ? rest : 0.75 * toy_nearness(&s->grid, j, n) * (tie(s, j, n) > 0);
    double value = s->u[n == N_VOXELS ? j : n] + ROOT_EPSILON;
    sums[0] += weight * value;
    sums[1] += weight / value;
    sums[2] += weight * log(value);
    rest -= weight;
  }
  return (double[]){sums[0], 1 / sums[1], exp(sums[2])}[(int)s->tuning.shape] - ROOT_EPSILON;
}

static double diffuse(const Scene *s, int j, int steps) {
  if (steps == 0)
    return s->u[j];
  double own = diffuse(s, j, steps - 1), flow = 0;
  for (int face = 0; face < 6; face++) {
    int k = along(s, j, face / 2, face % 2 ? 1 : -1);
    double other = tie(s, j, k) > 0 ? diffuse(s, k, steps - 1) : own;
    double d = scale(s, face / 2) * (other - own), level = fmax(fmax(own, other), 1);
    flow += scale(s, face / 2) * d / (1 + pow(d / (4 * s->tuning.edge * level), 2));
  }
  return own + flow / 7;
}

static double ad(const Scene *s, int j) {
  return diffuse(s, j, 3);
}

// Beyond the grid an image is 0, except that a single slice continues as it is.
static double patch_value(const Scene *s, const double *guide, int j, int face) {
  int k = s->grid.size[face / 2] == 1 ? j : along(s, j, face / 2, face % 2 ? 1 : -1);
  return k < 0 ? 0 : guide[k];
}

static double non_local(const Scene *s, int j, const double *guide, double h) {
  double pull = 0, total = 0;
  for (int n = 0; n < 75; n++) {
    int k = moved(s, j, n % 5 - 2, n / 5 % 5 - 2, n / 25 - 1);
    if (k < 0 || k == j)
      continue;
    double distance = pow(guide[j] - guide[k], 2) / 4;
    for (int face = 0; face < 6; face++)
      distance += pow(patch_value(s, guide, j, face) - patch_value(s, guide, k, face), 2) / 8;
    double weight = tie(s, j, k) * pow(1 + distance / (h * h) / 4, -4);
    pull += weight * (s->u[j] - s->u[k]);
    total += weight;
  }
  return pull / total;
}

static double nlm(const Scene *s, int j) {
  return non_local(s, j, s->u, 2 * s->tuning.edge);
}

static double anatomical_nlm(const Scene *s, int j) {
  return non_local(s, j, s->anatomy, s->tuning.shape);
}

static const Formula formulas[] = {
    {"quadratic", .potential = quadratic},
    {"huber", .potential = huber},
    {"rdp", .potential = rdp},
    {"tv", .variation = tv},
    {"anatomical-tv anatomy-edge=0.8", .variation = anatomical_tv},
    {"pls anatomy-edge=0.8", .variation = pls},
    {"mrp", .root = mrp},
    {"l-filter", .root = l_filter},
    {"fmh", .root = fmh},
    {"weighted-mean mean=arithmetic", .root = weighted_mean},
    {"weighted-mean mean=harmonic", .root = weighted_mean},
    {"weighted-mean mean=geometric", .root = weighted_mean},
    {"ad", .root = ad},
    {"nlm", .slope = nlm},
    {"anatomical-nlm anatomy-edge=0.8", .slope = anatomical_nlm},
};

static void scene_free(Scene *s) {
  mi_penalty_free(s->penalty);
  mi_problem_free(s->problem);
  g_free(s);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scene, scene_free)

static Scene *scene_new(MiCompute *compute, const char *prior_settings, gboolean flat) {
  Scene *s = g_new0(Scene, 1);
  s->grid = flat ? (MiGrid){{11, 12, 1}, {2, 2.5, 0.1}} : TOY_GRID;
  MiRandom random = mi_random_new(11, flat);
  double mean = 0, variance = 0;
  FOR_VOXELS(j) {
    s->u[j] = mi_random_between(&random, 0.5, 1.5);
    s->weights[j] = j == DEAD_VOXEL ? 0 : mi_random_between(&random, 1, 3);
    s->anatomy[j] = mi_random_normal(&random);
    mean += s->anatomy[j] / N_VOXELS;
  }
  FOR_VOXELS(j) variance += pow(s->anatomy[j] - mean, 2) / N_VOXELS;
  FOR_VOXELS(j) s->anatomy[j] = (s->anatomy[j] - mean) / sqrt(variance);

  g_autoptr(MiSettings) settings = toy_settings("prior=%s", prior_settings);
  const MiPrior *prior = mi_prior_chosen(settings, MI_NOISE_POISSON);
  s->tuning = mi_prior_tuning(prior, settings, MI_NOISE_POISSON);
  s->problem = mi_problem_new(compute, MI_NOISE_POISSON, &s->grid, 0);
  s->problem->anatomy = toy_upload(compute, s->anatomy, 300);
  g_autoptr(MiBuffer) weights = toy_upload(compute, s->weights, 1);
  s->penalty = mi_penalty_new(s->problem, prior, s->tuning, weights, TYPICAL);
  return s;
}

// Σ κ ρ by the device.
static double evaluate(const Scene *s, int repeats) {
  g_autoptr(MiBuffer) x = toy_upload(s->problem->compute, s->u, TYPICAL);
  double value = 0;
  for (int n = 0; n < repeats; n++)
    value = mi_penalty_evaluate(s->penalty, x);
  return value / (s->tuning.strength * TYPICAL);
}

static double expected_slope(Scene *s, const Formula *formula, int j) {
  if (formula->root) {
    double root = formula->root(s, j);
    return (s->u[j] - root) / (root + ROOT_EPSILON);
  }
  return formula->slope ? formula->slope(s, j) : finite_difference(s, formula, j);
}

static void test_formulas(MiCompute *compute) {
  for (guint f = 0; f < G_N_ELEMENTS(formulas); f++)
    for (int flat = 0; flat <= 1; flat++) {
      const Formula *formula = &formulas[f];
      g_autoptr(Scene) s = scene_new(compute, formula->settings, flat);
      double value = evaluate(s, 1), expected[N_VOXELS];
      if (formula->potential || formula->variation)
        g_assert_cmpfloat_with_epsilon(value / energy(s, formula), 1, 1e-5);
      FOR_VOXELS(j)
      expected[j] = j == DEAD_VOXEL ? 0 : s->tuning.strength * expected_slope(s, formula, j);
      g_autofree float *found = mi_test_read(mi_penalty_slope(s->penalty));
      toy_assert_close(formula->settings, found, expected, 2e-5);
    }
}

// TGV's energy is a minimum over its slopes, which repeated evaluations reach.
static void test_tgv_gradient(MiCompute *compute) {
  const double h = 2e-3;
  g_autoptr(Scene) s = scene_new(compute, "tgv tgv-ratio=0.5", FALSE);
  evaluate(s, 150);
  g_autofree float *slope = mi_test_read(mi_penalty_slope(s->penalty));
  // Along the signs of the slope, so that the errors of single voxels do not cancel.
  double predicted = 0;
  FOR_VOXELS(j) {
    predicted += s->weights[j] * fabsf(slope[j]) / s->tuning.strength;
    s->u[j] += copysign(h, slope[j]);
  }
  double above = evaluate(s, 40);
  FOR_VOXELS(j) s->u[j] -= 2 * copysign(h, slope[j]);
  g_assert_cmpfloat_with_epsilon((above - evaluate(s, 40)) / (2 * h) / predicted, 1, 1e-3);
}

static void test_tgv_spares_ramps(void) {
  double energies[2];
  for (int second_order = 0; second_order <= 1; second_order++) {
    g_autoptr(Scene) s =
        scene_new(mi_test_compute(MI_SHAPE_CPU), second_order ? "tgv" : "tv", TRUE);
    FOR_VOXELS(j) s->u[j] = 1 + 0.2 * (j % 11) + 0.1 * floor(j / 11.0);
    energies[second_order] = evaluate(s, 100);
  }
  g_assert_cmpfloat(energies[1], <, 1e-3 * energies[0]);
}

// A step of −slope / curvature must lower the energy.
static void test_curvature(void) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_CPU);
  for (guint p = 0; mi_prior_at(MI_NOISE_POISSON, p); p++) {
    const MiPrior *prior = mi_prior_at(MI_NOISE_POISSON, p);
    if (!prior->has_energy)
      continue;
    g_autoptr(Scene) s = scene_new(compute, prior->choice.name, FALSE);
    double before = INFINITY;
    for (int n = 0; n < 8; n++) {
      double now = evaluate(s, 1);
      g_assert_cmpfloat(now, <, before);
      before = now;
      g_autofree float *slope = mi_test_read(mi_penalty_slope(s->penalty));
      g_autofree float *curvature = mi_test_read(mi_penalty_curvature(s->penalty));
      FOR_VOXELS(j) if (j != DEAD_VOXEL) s->u[j] -= slope[j] / curvature[j] / TYPICAL;
    }
  }
}

static void test_grids_stand_alone(void) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_CPU);
  g_autofree Toy *toy = toy_new(MI_NOISE_GAUSSIAN);
  toy->refined = TRUE;
  g_autoptr(MiProblem) problem = toy_problem(toy, compute, 0);
  g_autoptr(MiSettings) settings = toy_settings("algorithm=sirt prior=quadratic");
  g_autoptr(MiBuffer) ones = mi_vector_new_filled(compute, N_VOXELS, 1);
  g_autoptr(MiPenalty) penalty =
      mi_penalty_new(problem, mi_prior_chosen(settings, toy->noise), (MiPriorTuning){1}, ones, 1);
  g_autoptr(MiBuffer) x = toy_upload(compute, toy->start, 1);
  mi_penalty_evaluate(penalty, x);
  double expected[N_VOXELS] = {0};
  for (int g = 0, first = 0; g < 2; first += mi_grid_count(&problem->grids[g++])) {
    int count = mi_grid_count(&problem->grids[g]);
    for (int j = 0; j < count; j++)
      for (int k = 0; k < count; k++)
        expected[first + j] += toy_nearness(&problem->grids[g], j, k) *
                               (toy->start[first + j] - toy->start[first + k]);
  }
  g_autofree float *found = mi_test_read(mi_penalty_slope(penalty));
  toy_assert_close("two grids", found, expected, 1e-5);
}

void add_prior_tests(void) {
  mi_test_add_shapes("/solvers/priors/formulas", test_formulas);
  mi_test_add_shapes("/solvers/priors/tgv-gradient", test_tgv_gradient);
  g_test_add_func("/solvers/priors/tgv-spares-ramps", test_tgv_spares_ramps);
  g_test_add_func("/solvers/priors/curvature", test_curvature);
  g_test_add_func("/solvers/priors/grids-stand-alone", test_grids_stand_alone);
}
