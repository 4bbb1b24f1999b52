#include "operators/pet/model.h"

#include "base/memory.h"
#include "operators/pet/timing.h"
#include "operators/pet/tube.h"

#include <float.h>
#include <math.h>

// Kernels write whole vectors of blocks past the end of a list.
#define LIST_SLACK 16

double mi_pet_largest_side(const MiPetBox *box) {
  return MAX(MAX(box->voxel[MI_X], box->voxel[MI_Y]), box->voxel[MI_Z]);
}

gsize mi_pet_padded_length(const MiGrid *grid, gboolean paired) {
  gsize floats = paired ? 2 : 1;
  for (int axis = 0; axis < 3; axis++)
    floats = mi_size_product(floats, (gsize)grid->size[axis] + 2);
  // Columns are read in whole vectors, which may run past the last one.
  return mi_round_up(MIN(floats, G_MAXSIZE / 64) + 8, 16);
}

static MiPetBox describe_box(const MiGrid *grid, const MiPetModel *model, gboolean paired) {
  gsize step = paired ? 2 : 1, column = step * (grid->size[MI_Z] + 2);
  MiPetBox box = {.stride = {column, column * (grid->size[MI_X] + 2), step},
                  .length = mi_pet_padded_length(grid, paired)};
  for (int axis = 0; axis < 3; axis++) {
    box.size[axis] = grid->size[axis];
    box.voxel[axis] = grid->voxel[axis];
    box.centre[axis] = grid->centre[axis];
    // That of the whole image, so that its slabs agree on which has a line in their shared face.
    double below = axis == MI_Z ? model->beyond[0] : 0, above = axis == MI_Z ? model->beyond[1] : 0;
    double centre = grid->centre[axis] + (above - below) / 2 * grid->voxel[axis];
    double voxels = (grid->size[axis] + below + above) / 2 + 1;
    box.rounding[axis] = 2 * FLT_EPSILON * (fabs(centre) + voxels * grid->voxel[axis]);
  }
  if (model->clip_cylinder)
    box.cylinder = mi_pet_clip_radius(grid);
  return box;
}

// Sets the widths and margins, and returns the most blocks that a line can have in one plane.
static double shape_line(MiPetSetup *setup, const MiPetModel *model) {
  const float *voxel = setup->box.voxel;
  double blocks = 1, slices = 0; // that a sample reaches up and down
  if (mi_pet_is_tube(model)) {
    mi_pet_tube_radii(&setup->box, model, setup->width);
    setup->within_slice = model->kernel == MI_PET_ORTHOGONAL && model->within_slice;
    // A plane cuts the tube at a slant that stretches it by √3 at most.
    double reach = sqrt(3) * MAX(setup->width[0], setup->width[1]);
    blocks = pow(ceil(reach / MIN(MIN(voxel[MI_X], voxel[MI_Y]), voxel[MI_Z])) + 1, 2);
    slices = ceil(reach / voxel[MI_Z]);
  } else if (model->kernel == MI_PET_SIDDON) {
    setup->width[0] = model->crystal[0];
    setup->width[1] = model->crystal[1];
    setup->rays = MAX(model->rays, 1);
    blocks = (double)setup->rays * setup->rays;
  } else {
    slices = 1;
  }
  // A sample that is taken in the next slab still feeds this one's voxels, if it is near enough.
  for (int side = 0; side < 2; side++)
    setup->box.margin[side] = fmin(model->beyond[side], slices);
  return blocks;
}

MiPetSetup mi_pet_setup(const MiGrid *grid, const MiPetModel *model, const MiTof *tof,
                        gboolean paired) {
  MiPetSetup setup = {.box = describe_box(grid, model, paired),
                      .rays = 1,
                      .values_per_line = mi_tof_values_per_line(tof)};
  setup.timing = mi_pet_timing(tof, mi_pet_longest_step(&setup.box));
  const int *size = grid->size;
  double blocks = shape_line(&setup, model) * MAX(MAX(size[MI_X], size[MI_Y]), size[MI_Z]);
  setup.max_blocks =
      blocks < G_MAXINT32 / 8 ? mi_round_up((gsize)blocks + LIST_SLACK, LIST_SLACK) : 0;
  return setup;
}

static double least_sigma(const MiTof *tof, gsize n_lines) {
  double least = tof->sigmas ? INFINITY : tof->sigma;
  for (gsize i = 0; tof->sigmas && i < n_lines; i++)
    least = tof->sigmas[i] > 0 ? fmin(least, tof->sigmas[i]) : least;
  return least;
}

double mi_pet_greatest_weight(const MiPetSetup *setup, const MiPetModel *model, const MiTof *tof,
                              gsize n_lines) {
  gboolean has_pieces = model->kernel == MI_PET_SIDDON;
  double in_plane = mi_pet_longest_step(&setup->box);
  if (tof->kind == MI_TOF_CONTINUOUS)
    in_plane = has_pieces ? in_plane / least_sigma(tof, n_lines) : 1;
  else if (tof->kind == MI_TOF_BIN && !has_pieces)
    in_plane = tof->bin_width;
  if (!mi_pet_is_tube(model))
    return in_plane;
  // The profile stays below 2, and a voxel stands for this much of the unit disc at most.
  double side = mi_pet_largest_side(&setup->box);
  return in_plane * 2 * fmax(side * side / setup->width[0] / setup->width[1], 2);
}

void mi_pet_fail_on_width(MiCompute *compute) {
  mi_compute_fail(compute, MI_ERROR_SETTING,
                  _("Each line would cover too many voxels. Use larger voxels or fewer rays."));
}

MiKernel *mi_pet_kernel(MiCompute *compute, const char *file, const char *name,
                        const MiPetModel *model, const MiTof *tof) {
  static const char *const models[] = {[MI_PET_SIDDON] = "SIDDON",
                                       [MI_PET_JOSEPH] = "JOSEPH",
                                       [MI_PET_ORTHOGONAL] = "TUBE",
                                       [MI_PET_VOLUME] = "TUBE"};
  static const char *const kinds[] = {[MI_TOF_NONE] = "NONE",
                                      [MI_TOF_CONTINUOUS] = "CONTINUOUS",
                                      [MI_TOF_BIN] = "BIN",
                                      [MI_TOF_SINOGRAM] = "SINOGRAM"};
  // Cold voxels decay into denormal numbers, which many processors handle very slowly.
  g_autofree char *options = g_strdup_printf("-cl-denorms-are-zero -D%s -DTOF_%s",
                                             models[model->kernel], kinds[tof->kind]);
  return mi_kernel_get(compute, file, name, options);
}
