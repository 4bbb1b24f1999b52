// The blurs against their definitions.
#include "suites.h"

#include "base/units.h"
#include "operators/pet/psf.h"

#include <math.h>

// Wider than a GPU's work-group, and thinner than some kernels.
static const MiGrid grid = {{70, 6, 3}, {1.5, 2, 2.5}, {11, -3, 4}};

// The weight that the voxel `at` gives to the one `offset` voxels from it.
typedef double (*Weigh)(const int at[3], const int offset[3], gconstpointer data);

#define REACH 5

static void assert_blurs_like(MiOperator *op, gboolean wrap, Weigh weigh, gconstpointer data) {
  g_autoptr(MiBuffer) buffer = mi_test_random_vector(op->compute, op->domain_length, 1, 0, 1);
  g_autofree float *image = mi_test_read(buffer);
  g_autofree float *expected = g_new(float, op->domain_length);
  const int side = 2 * REACH + 1, *size = grid.size;
  for (int i = 0; i < (int)op->domain_length; i++) {
    int at[3] = {i % size[0], i / size[0] % size[1], i / size[0] / size[1]};
    double sum = 0;
    for (int j = 0; j < side * side * side; j++) {
      int offset[3] = {j % side - REACH, j / side % side - REACH, j / side / side - REACH}, from[3];
      gboolean inside = TRUE;
      for (int axis = 0; axis < 3; axis++) {
        from[axis] = (at[axis] + offset[axis] + REACH * size[axis]) % size[axis];
        inside &= wrap || from[axis] == at[axis] + offset[axis];
      }
      if (inside)
        sum += weigh(at, offset, data) * image[mi_grid_offset(&grid, from[0], from[1], from[2])];
    }
    expected[i] = sum;
  }
  g_autofree float *found = project(op, image);
  g_assert_cmpfloat(mi_test_relative_max(found, expected, op->domain_length), <, 1e-5);
  mi_assert_adjoint(op, 1e-5);
}

static double weigh_separable(const int at[3], const int offset[3], gconstpointer data) {
  const MiSeparablePsf *psf = data;
  double weight = 1;
  for (int axis = 0; axis < 3; axis++) {
    int reach = psf->length[axis] / 2;
    weight *= ABS(offset[axis]) <= reach ? psf->taps[axis][reach - offset[axis]] : 0;
  }
  return weight;
}

static void test_separable(MiCompute *compute) {
  static const float taps[] = {0.1F, 0.7F, 0.2F, 0.5F, 0.9F, 0.3F, 0.05F, 0.6F, 0.4F};
  for (gboolean wrap = FALSE; wrap <= TRUE; wrap++) {
    MiSeparablePsf psf = {{taps, taps + 2, taps}, {5, 3, 9}, wrap};
    g_autoptr(MiOperator) op = mi_psf_separable_new(compute, &grid, &psf);
    assert_blurs_like(op, wrap, weigh_separable, &psf);
  }
}

static void test_gaussian_width(MiCompute *compute) {
  g_autoptr(MiOperator) op = mi_psf_gaussian_new(compute, &grid, (double[]){7, 0, 0}, FALSE);
  g_autofree float *point = g_new0(float, op->domain_length);
  point[mi_grid_offset(&grid, 30, 2, 1)] = 1;
  g_autofree float *spread = project(op, point);
  double sum = 0, variance = 0;
  for (int x = 0; x < grid.size[MI_X]; x++) {
    sum += spread[mi_grid_offset(&grid, x, 2, 1)];
    variance += spread[mi_grid_offset(&grid, x, 2, 1)] * pow((x - 30) * grid.voxel[MI_X], 2);
  }
  g_assert_cmpfloat_with_epsilon(sum, 1, 1e-6);
  g_assert_cmpfloat_with_epsilon(sqrt(variance) * MI_FWHM_PER_SIGMA, 7, 0.005);
}

typedef struct {
  MiPsfField field;
  gboolean yrt_pet;
} Variant;

static double weigh_variant(const int at[3], const int offset[3], gconstpointer data) {
  const Variant *variant = data;
  const MiPsfField *field = &variant->field;
  int index = 0;
  for (int axis = 2; axis >= 0; axis--) {
    double place =
        mi_grid_position(&grid, axis, at[axis]) - (variant->yrt_pet ? grid.centre[axis] : 0);
    index = index * field->size[axis] +
            MIN((int)lround(fabs(place) / field->step[axis]), field->size[axis] - 1);
  }
  const MiPsfNode *node = &field->nodes[index];
  double terms[2] = {1 - node->second_weight, node->second_weight};
  for (int axis = 0; axis < 3; axis++) {
    double sigmas[2] = {node->sigma[axis] / grid.voxel[axis],
                        node->second_sigma[axis] / grid.voxel[axis]};
    int reach = MAX(1, (int)(fmax(sigmas[0], sigmas[1]) * field->cut[axis]) - 1);
    if (ABS(offset[axis]) > reach)
      return 0;
    for (int term = 0; term < 2; term++) {
      double sum = 0;
      for (int j = -reach; j <= reach; j++)
        sum += exp(-pow(j / sigmas[term], 2) / 2);
      terms[term] *= exp(-pow(offset[axis] / sigmas[term], 2) / 2) / sum;
    }
  }
  return terms[0] + terms[1];
}

static void test_variant(MiCompute *compute) {
  MiRandom random = mi_random_new(1, 0);
  MiPsfNode nodes[4 * 3 * 2];
  for (gsize i = 0; i < G_N_ELEMENTS(nodes); i++) {
    for (int axis = 0; axis < 3; axis++) {
      nodes[i].sigma[axis] = mi_random_between(&random, 0.8, 2.5);
      nodes[i].second_sigma[axis] = mi_random_between(&random, 1.5, 3);
    }
    nodes[i].second_weight = mi_random_uniform(&random);
  }
  for (gboolean yrt_pet = FALSE; yrt_pet <= TRUE; yrt_pet++) {
    Variant variant = {{{4, 3, 2}, {13, 3.1, 4.2}, {3, 3.5, 4}, nodes}, yrt_pet};
    g_autoptr(MiOperator) op = mi_psf_variant_new(compute, &grid, &variant.field, yrt_pet);
    assert_blurs_like(op, yrt_pet, weigh_variant, &variant);
  }
}

void add_psf_tests(void) {
  mi_test_add_shapes("/psf/separable", test_separable);
  mi_test_add_shapes("/psf/gaussian-width", test_gaussian_width);
  mi_test_add_shapes("/psf/variant", test_variant);
}
