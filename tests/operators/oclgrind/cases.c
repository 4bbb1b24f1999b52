#include "cases.h"

#include "operators/accumulator.h"
#include "operators/ct/scenes.h"
#include "operators/pet/projector.h"
#include "operators/pet/psf.h"
#include "operators/sinogram/sum.h"
#include "solvers/penalty.h"

#include <math.h>

#define N_LINES 9

static const MiGrid small = {{5, 4, 3}, {4, 5, 4.5}, {1, -1, 0.5}};

// ⟨A x, y⟩ = ⟨x, Aᵀ y⟩ > 0 shows that both passes did their work. Takes over `op`.
static void run_passes(MiOperator *op, gboolean with_ratio) {
  g_autoptr(MiBuffer) x = mi_test_random_vector(op->compute, op->domain_length, 1, 0, 1);
  g_autoptr(MiBuffer) y = mi_test_random_vector(op->compute, op->range_length, 2, 0, 1);
  g_autoptr(MiBuffer) back = mi_vector_dup(x), forward = mi_vector_dup(y);
  mi_operator_forward(op, forward, x);
  mi_operator_adjoint(op, back, y);
  double ratio = mi_vector_dot(forward, y) / mi_vector_dot(x, back);
  mi_test_finish(op->compute);
  g_assert_cmpfloat_with_epsilon(ratio, 1, 1e-4);
  if (with_ratio)
    mi_operator_ratio_pass(op, back, x, &(MiRatioTerms){y, y, y, forward});
  mi_operator_unref(op);
}

static void run_ct(MiCompute *compute, const MiGrid *grid, MiOrbit orbit, MiCtModel model) {
  orbit.first_angle = 0.5;
  orbit.step = 1.3;
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  run_passes(mi_ct_projector_new(compute, grid, geometry, &model), FALSE);
}

static void run_cuts(MiCompute *compute) {
  // Several blocks that overhang the detector, one shadow too large for a tile, and layers.
  run_ct(compute, &(MiGrid){{9, 2, 9}, {2, 3, 2}}, scene_orbit(MI_BEAM_CONE, 5, 5, 2, 3),
         (MiCtModel){.double_precision = TRUE});
  run_ct(compute, &(MiGrid){{1, 1, 1}, {50, 50, 0.5}}, scene_orbit(MI_BEAM_CONE, 70, 2, 1, 1),
         (MiCtModel){0});
  run_ct(compute, &(MiGrid){{3, 9, 1}, {2, 2, 2}}, scene_orbit(MI_BEAM_PARALLEL, 7, 1, 2, 2),
         (MiCtModel){0});
  run_ct(compute, &small, scene_orbit(MI_BEAM_CONE, 5, 3, 1, 4), (MiCtModel){MI_CT_FOOTPRINT});
}

static void run_rays(MiCompute *compute) {
  MiOrbit orbit = scene_orbit(MI_BEAM_CONE, 7, 3, 2, 5);
  orbit.roll = 0.3;
  run_ct(compute, &small, orbit, (MiCtModel){MI_CT_SIDDON});
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  MiGrid box = {{2, 4, 2}, {2, 2.5, 2.25}, {1, -1, 0.5}};
  run_passes(
      mi_ct_refined_projector_new(compute, &small, &box, geometry, &(MiCtModel){MI_CT_JOSEPH}),
      FALSE);
}

static void run_fbp(MiCompute *compute) {
  MiOrbit orbit = scene_orbit(MI_BEAM_CONE, 5, 2, 3, 3);
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  g_autoptr(MiBuffer) data = mi_vector_new_filled(compute, mi_ct_geometry_count(geometry), 1);
  g_autoptr(MiBuffer) image =
      scene_fbp(data, &(MiGrid){{5, 2, 7}, {2, 3, 1}}, geometry, (MiRampFilter){0}, NULL);
  g_assert_cmpfloat(mi_vector_dot(image, image), >, 0);
}

static void run_ct_kernels(MiCompute *compute) {
  run_cuts(compute);
  run_rays(compute);
  run_fbp(compute);
}

static void run_pet_model(MiCompute *compute, const MiGrid *grid, MiPetModel model,
                          MiTofKind kind) {
  float ends[N_LINES][2][3], offsets[N_LINES];
  gint16 bins[N_LINES];
  MiRandom random = mi_random_new(3, 0);
  for (int i = 0; i < N_LINES; i++) {
    for (int j = 0; j < 6; j++)
      ends[i][j / 3][j % 3] =
          j % 3 == i % 3 ? (j < 3 ? -30 : 30) : (float)mi_random_between(&random, -14, 14);
    offsets[i] = (float)mi_random_between(&random, -9, 9);
    bins[i] = (gint16)(i % 3);
  }
  MiTof tof = {kind, 5, 3, 3, 8, NULL, kind == MI_TOF_CONTINUOUS ? offsets : NULL, bins};
  run_passes(mi_pet_lines_new(compute, grid, &model, &(MiLines){N_LINES, ends[0][0], .tof = tof}),
             TRUE);
}

// Each model once, and each kind of TOF once.
static void run_pet_lines(MiCompute *compute) {
  run_pet_model(compute, &small, (MiPetModel){MI_PET_ORTHOGONAL, 1, {4, 4}}, MI_TOF_NONE);
  run_pet_model(compute, &small, (MiPetModel){MI_PET_SIDDON, 2, {2, 2}}, MI_TOF_BIN);
  run_pet_model(compute, &small, (MiPetModel){MI_PET_JOSEPH}, MI_TOF_SINOGRAM);
  // It is padded in two squares.
  run_pet_model(compute, &(MiGrid){{33, 1, 2}, {1, 20, 9}}, (MiPetModel){MI_PET_SIDDON},
                MI_TOF_CONTINUOUS);
}

// Lines in a slab pass beyond its first and last slice.
static void run_pet_sweep(MiCompute *compute) {
  run_pet_model(compute, &small, (MiPetModel){MI_PET_JOSEPH, .beyond = {1, 1}}, MI_TOF_NONE);
}

static void run_pet_rings(MiCompute *compute) {
  static const guint32 chords[] = {0, 3, 1, 4, 5, 2, 0, 1};
  static const guint16 ring_pairs[] = {0, 0, 0, 1, 1, 0, 1, 1};
  float detectors[12][3];
  for (int i = 0; i < 12; i++) {
    detectors[i][MI_X] = 30 * cosf((float)i * G_PI / 3 + 0.1F);
    detectors[i][MI_Y] = 30 * sinf((float)i * G_PI / 3 + 0.1F);
    detectors[i][MI_Z] = i < 6 ? -4 : 5;
  }
  MiRingLines lines = {(const float *)detectors, 12, 6, chords, 4, ring_pairs, 4};
  run_passes(mi_pet_rings_new(compute, &small, &(MiPetModel){MI_PET_SIDDON}, &lines), TRUE);
}

static MiOperator *blur_new(MiCompute *compute, gboolean wrap) {
  return mi_psf_gaussian_new(compute, &small, (double[]){5, 5, 5}, wrap);
}

static void run_gathers(MiCompute *compute) {
  MiPsfField field = {{1, 1, 1}, {9, 9, 9}, {3, 3, 3}, &(MiPsfNode){{3, 3, 3}, {4, 4, 4}, 0.2F}};
  run_passes(blur_new(compute, TRUE), TRUE);
  run_passes(mi_psf_variant_new(compute, &small, &field, FALSE), FALSE);
  MiLineGroups groups = {
      3, 2, 2, 2, 3, (gint32[]){0, 0, 1}, (guint8[]){0, 1, 0}, (gint32[]){0, 1, 1, -1}};
  run_passes(mi_sinogram_sum_new(compute, &groups), FALSE);
}

// Of a blurred image.
static MiProblem *problem_new(MiCompute *compute, MiNoise noise) {
  MiProblem *problem = mi_problem_new(compute, noise, &small, 1);
  gsize count = mi_grid_count(&small);
  problem->subsets[0] = (MiSubset){mi_psf_gaussian_new(compute, &small, (double[]){5, 0, 0}, TRUE),
                                   mi_test_random_vector(compute, count, 1, 1, 2), NULL,
                                   mi_vector_new_filled(compute, count, 1)};
  problem->anatomy = mi_test_random_vector(compute, count, 2, 0, 1);
  return problem;
}

static void run_solvers(MiCompute *compute) {
  for (MiNoise noise = MI_NOISE_POISSON; noise <= MI_NOISE_GAUSSIAN; noise++) {
    g_autoptr(MiProblem) problem = problem_new(compute, noise);
    const MiSetting *setting = mi_setting_algorithm(noise);
    for (guint i = 0; setting->choice_at(i); i++) {
      g_autoptr(MiSettings) settings = mi_settings_new();
      mi_settings_set(settings, setting->key, setting->choice_at(i)->name);
      if (mi_algorithm_chosen(settings, noise)->analytic)
        continue;
      g_autoptr(MiSolver) solver = mi_solver_new(problem, settings, NULL);
      mi_solver_step(solver);
      g_assert_cmpfloat(mi_vector_sum(mi_solver_estimate(solver)), >, 0);
    }
  }
}

static void run_priors(MiCompute *compute) {
  MiGrid tiny = {{3, 2, 2}, {2, 2, 2}};
  g_autoptr(MiProblem) problem = mi_problem_new(compute, MI_NOISE_POISSON, &tiny, 1);
  g_autoptr(MiBuffer) x = mi_test_random_vector(compute, mi_grid_count(&tiny), 1, 1, 2);
  problem->anatomy = mi_buffer_ref(x);
  g_autoptr(MiSettings) defaults = mi_settings_new();
  for (guint i = 0; mi_prior_at(MI_NOISE_POISSON, i); i++) {
    const MiPrior *prior = mi_prior_at(MI_NOISE_POISSON, i);
    g_autoptr(MiPenalty) penalty =
        mi_penalty_new(problem, prior, mi_prior_tuning(prior, defaults, MI_NOISE_POISSON), x, 1);
    mi_penalty_evaluate(penalty, x);
    g_assert_true(isfinite(mi_vector_sum(mi_penalty_slope(penalty))));
  }
}

static void spread(MiCompute *compute, const char *name, guint n_sums) {
  g_autoptr(MiBuffer) values = mi_vector_new_filled(compute, 128, 1);
  g_autoptr(MiBuffer) target = mi_vector_new(compute, 4);
  for (MiAccumulator a = mi_accumulator(values, 1); mi_accumulator_next(&a, target);)
    MI_LAUNCH(mi_kernel_get(compute, "tests/spread.cl", name, NULL), MI_RANGE(128, 64),
              MI_BUFFER(values), MI_STRUCT(a.units), MI_BUFFER(a.sums), MI_UINT(n_sums),
              MI_FLOAT(1));
}

static void race(MiCompute *compute) {
  spread(compute, "spread_carelessly", 4);
}

static void overrun(MiCompute *compute) {
  spread(compute, "spread", 5);
}

static void use_double(MiCompute *compute) {
  mi_kernel_get(compute, "ct/rays.cl", "project_rays", "-DDOUBLE_PRECISION");
}

const CheckedCase checked_cases[] = {
    {"finds-a-race", race, FALSE, "data race"},
    {"finds-an-overrun", overrun, FALSE, "Invalid read"},
    {"refuses-double", use_double, FALSE, "could not build"},
    {"ct-cuts", run_cuts, TRUE},
    {"ct-rays", run_rays, TRUE},
    {"fbp", run_fbp},
    {"ct-cpu-shape", run_ct_kernels, .shape = MI_SHAPE_CPU},
    {"pet-lines", run_pet_lines, TRUE},
    {"pet-rings", run_pet_rings, TRUE},
    {"pet-sweep", run_pet_sweep, .shape = MI_SHAPE_CPU, .unoptimised = TRUE},
    {"gathers", run_gathers},
    {"solvers", run_solvers},
    {"priors", run_priors},
    {NULL},
};
