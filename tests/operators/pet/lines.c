// Every model and kind of TOF against its plain definition, on random grids and awkward lines.
#include "suites.h"

#include <math.h>

#define N_LINES 96

// Faces fall on multiples of 1/16 mm, so that a line can lie exactly in one.
static MiGrid random_grid(MiRandom *random, int round) {
  MiGrid grid;
  for (int axis = 0; axis < 3; axis++) {
    grid.size[axis] = round % 6 == 5 - axis ? 1 : 2 + (int)mi_random_below(random, 13);
    grid.voxel[axis] = (double)(10 + mi_random_below(random, 24)) / 8;
    grid.centre[axis] = (double)mi_random_below(random, 400) / 8 - 25;
  }
  return grid;
}

static void random_line(MiRandom *random, const MiGrid *grid, int line, float ends[6]) {
  gboolean short_line = line % 4 == 0;
  double reach[2] = {short_line ? 0.4 : 9, line % 8 == 1 ? 0.1 : short_line ? 0.2 : 6};
  for (int axis = 0; axis < 3; axis++) {
    double index = mi_random_between(random, -1, grid->size[axis]);
    double direction = 10 * mi_random_normal(random);
    // Each axis is level in a quarter of the lines, and half of those lie in a face.
    guint64 kind = mi_random_below(random, 8);
    if (kind < 2)
      direction = 0;
    if (kind == 0)
      index = floor(index) + 0.5;
    ends[axis] = mi_grid_position(grid, axis, index) - reach[0] * direction;
    ends[3 + axis] = mi_grid_position(grid, axis, index) + reach[1] * direction;
  }
}

static MiOperator *make_lines(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                              gconstpointer lines) {
  return mi_pet_lines_new(compute, grid, model, lines);
}

static void check_round(MiCompute *compute, MiPetModel model, MiTofKind kind, int round,
                        double tolerance) {
  MiRandom random = mi_random_new(round, 4 * model.kernel + kind);
  MiGrid grid = random_grid(&random, round);
  model.clip_cylinder = round % 3 == 1;
  model.crystal[0] = mi_random_between(&random, 2, 6);
  model.crystal[1] = mi_random_between(&random, 2, 6);
  float ends[6 * N_LINES], sigmas[N_LINES], offsets[N_LINES];
  gint16 bins[N_LINES];
  MiTof tof = {kind, 9, mi_random_between(&random, 1.5, 5), 3 + round % 2, 0, NULL, offsets, bins};
  tof.bin_width = round == 2 ? 0.9 : mi_random_between(&random, 3, 20);
  tof.sigmas = round % 2 == 0 ? sigmas : NULL;
  for (int line = 0; line < N_LINES; line++) {
    random_line(&random, &grid, line, ends + 6 * line);
    sigmas[line] = mi_random_between(&random, 1.5, 25);
    offsets[line] = mi_random_between(&random, -10, 30);
    bins[line] = (gint16)mi_random_below(&random, tof.n_bins);
  }
  MiLines lines = {N_LINES, ends, .tof = tof};
  g_autoptr(MiOperator) op = mi_pet_lines_new(compute, &grid, &model, &lines);
  g_test_message("TOF kind %d, round %d", kind, round);
  assert_matches_plain(op, &grid, &model, &lines, tolerance);
  assert_slabs_add_up(compute, &grid, &model, make_lines, &lines, 1 + round % 4);
}

static void check_model(MiCompute *compute, MiPetModel model, int rounds, double tolerance) {
  for (MiTofKind kind = MI_TOF_NONE; kind <= MI_TOF_SINOGRAM; kind++)
    for (int round = 0; round < (kind == MI_TOF_NONE ? 4 * rounds : rounds); round++)
      check_round(compute, model, kind, round, tolerance);
}

static void test_siddon(MiCompute *compute) {
  check_model(compute, (MiPetModel){MI_PET_SIDDON}, 6, 1e-4);
}

static void test_many_rays(MiCompute *compute) {
  check_model(compute, (MiPetModel){MI_PET_SIDDON, .rays = 2}, 2, 1e-4);
  check_round(compute, (MiPetModel){MI_PET_SIDDON, .rays = 5}, MI_TOF_NONE, 0, 1e-4);
}

static void test_joseph(MiCompute *compute) {
  check_model(compute, (MiPetModel){MI_PET_JOSEPH}, 6, 1e-4);
}

// The table turns the step at a weight of 0.01 into a short ramp.
static void test_orthogonal(MiCompute *compute) {
  check_model(compute, (MiPetModel){MI_PET_ORTHOGONAL}, 2, 1e-2);
  check_model(compute, (MiPetModel){MI_PET_ORTHOGONAL, .within_slice = TRUE}, 2, 1e-2);
}

static void test_volume(MiCompute *compute) {
  check_model(compute, (MiPetModel){MI_PET_VOLUME}, 1, 1e-4);
}

void add_lines_tests(void) {
  mi_test_add_shapes("/lines/siddon", test_siddon);
  mi_test_add_shapes("/lines/many-rays", test_many_rays);
  mi_test_add_shapes("/lines/joseph", test_joseph);
  mi_test_add_shapes("/lines/orthogonal", test_orthogonal);
  mi_test_add_shapes("/lines/volume", test_volume);
}
