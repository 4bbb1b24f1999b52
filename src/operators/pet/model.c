#include "operators/pet/model.h"

#include "base/memory.h"

#include <math.h>

#define ORTHOGONAL_THRESHOLD 0.01
#define OVERLAP_SHELLS 512
// Kernels write whole vectors of blocks past the end of a list.
#define LIST_SLACK 16

static double largest_side(const MiPetBox *box) {
  return fmax(fmax(box->voxel[MI_X], box->voxel[MI_Y]), box->voxel[MI_Z]);
}

// The volume of intersection takes the voxel for a sphere and the line for a cylinder.
static double sphere_radius(const MiPetBox *box) {
  return largest_side(box) / G_SQRT2;
}

static double cylinder_radius(const MiPetBox *box, const MiPetModel *model) {
  double pitch = fmax(model->crystal[0], model->crystal[1]);
  return (pitch > 0 ? pitch : largest_side(box)) / G_SQRT2;
}

// The volume that a unit sphere shares with a cylinder whose axis is `distance` from its centre.
// The sphere is cut into shells about an axis parallel to the cylinder's, of radius p = sin(angle).
static double shared_volume(double cylinder, double distance) {
  double volume = 0, step = G_PI / 2 / OVERLAP_SHELLS;
  for (int i = 0; i < OVERLAP_SHELLS; i++) {
    double p = sin((i + 0.5) * step);
    double cosine =
        (p * p + distance * distance - cylinder * cylinder) / (2 * p * distance + 1e-300);
    volume += 4 * p * (1 - p * p) * acos(CLAMP(cosine, -1, 1)) * step;
  }
  return volume;
}

MiBuffer *mi_pet_profile_new(const MiPetFrame *frame, const MiPetModel *model) {
  if (model->kernel != MI_PET_ORTHOGONAL && model->kernel != MI_PET_VOLUME)
    return NULL;
  double cylinder = cylinder_radius(&frame->box, model) / sphere_radius(&frame->box);
  double rim = cylinder + 1;
  // Over all distances, the shared volume integrates to the sphere's times the cylinder's section.
  double integral = 4 * G_PI / 3 * G_PI * cylinder * cylinder / (rim * rim);
  float profile[MI_PET_PROFILE_STEPS + 2] = {0};
  for (int i = 0; i < MI_PET_PROFILE_STEPS; i++) {
    double distance = (double)i / MI_PET_PROFILE_STEPS;
    if (model->kernel == MI_PET_VOLUME)
      profile[i] = shared_volume(cylinder, distance * rim) / integral;
    else if (1 - distance > ORTHOGONAL_THRESHOLD)
      profile[i] = (1 - distance) * 3 / G_PI;
  }
  return mi_vector_new_from(frame->parent.compute, profile, G_N_ELEMENTS(profile));
}

// Sets the widths, and returns the most blocks that a line can have in one plane.
static double shape_line(MiPetSetup *setup, const MiPetModel *model) {
  const float *voxel = setup->box.voxel;
  float *width = setup->width;
  switch (model->kernel) {
  case MI_PET_SIDDON:
    width[0] = model->crystal[0];
    width[1] = model->crystal[1];
    setup->rays = MAX(model->rays, 1);
    return (double)setup->rays * setup->rays;
  case MI_PET_JOSEPH:
    return 1;
  case MI_PET_ORTHOGONAL:
    // A tube thinner than a voxel could slip between the centres.
    width[0] = fmax(model->crystal[0], fmax(voxel[MI_X], voxel[MI_Y]));
    width[1] = fmax(model->crystal[1], voxel[MI_Z]);
    setup->within_slice = model->within_slice;
    break;
  case MI_PET_VOLUME:
    width[0] = width[1] = cylinder_radius(&setup->box, model) + sphere_radius(&setup->box);
    break;
  }
  // A plane cuts the tube at a slant that stretches it by √3 at most.
  double smallest = fmin(fmin(voxel[MI_X], voxel[MI_Y]), voxel[MI_Z]);
  return pow(ceil(sqrt(3) * fmax(width[0], width[1]) / smallest) + 1, 2);
}

// A sample that is taken in the next slab still feeds this one's voxels, if it is near enough.
static void set_margins(MiPetSetup *setup, const MiPetModel *model) {
  double tube = sqrt(3) * fmax(setup->width[0], setup->width[1]) / setup->box.voxel[MI_Z];
  double reach = model->kernel == MI_PET_SIDDON ? 0 : model->kernel == MI_PET_JOSEPH ? 1 : tube;
  for (int side = 0; side < 2; side++)
    setup->box.margin[side] = fmin(model->beyond[side], ceil(reach));
}

static MiPetTiming describe_timing(MiCompute *compute, const MiTof *tof) {
  if (tof->kind == MI_TOF_NONE)
    return (MiPetTiming){.sigma = 1};
  gboolean binned = tof->kind != MI_TOF_CONTINUOUS;
  mi_tof_check(compute, tof);
  double cut = mi_tof_cut(tof);
  return (MiPetTiming){tof->sigma, binned ? tof->bin_width : 0, cut, erfc(cut / G_SQRT2) / 2};
}

void mi_pet_fail_on_width(MiCompute *compute) {
  mi_compute_fail(compute, MI_ERROR_SETTING,
                  _("Each line would cover too many voxels. Use larger voxels or fewer rays."));
}

MiPetSetup mi_pet_setup(const MiPetFrame *frame, const MiPetModel *model, const MiTof *tof) {
  MiCompute *compute = frame->parent.compute;
  MiPetSetup setup = {.box = frame->box,
                      .timing = describe_timing(compute, tof),
                      .rays = 1,
                      .values_per_line = mi_tof_values_per_line(tof)};
  const int *size = setup.box.size;
  double blocks = shape_line(&setup, model) * fmax(fmax(size[MI_X], size[MI_Y]), size[MI_Z]);
  set_margins(&setup, model);
  if (blocks < G_MAXINT32 / 8)
    setup.max_blocks = mi_round_up((gsize)blocks + LIST_SLACK, LIST_SLACK);
  else
    mi_pet_fail_on_width(compute);
  return setup;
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
