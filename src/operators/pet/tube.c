#include "operators/pet/tube.h"

#include <math.h>

#define ORTHOGONAL_THRESHOLD 0.01
#define OVERLAP_SHELLS 512

// The volume of intersection takes the voxel for a sphere and the line for a cylinder.
static double sphere_radius(const MiPetBox *box) {
  return mi_pet_largest_side(box) / G_SQRT2;
}

static double cylinder_radius(const MiPetBox *box, const MiPetModel *model) {
  double pitch = fmax(model->crystal[0], model->crystal[1]);
  return (pitch > 0 ? pitch : mi_pet_largest_side(box)) / G_SQRT2;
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

void mi_pet_tube_radii(const MiPetBox *box, const MiPetModel *model, float radii[2]) {
  if (model->kernel == MI_PET_VOLUME) {
    radii[0] = radii[1] = cylinder_radius(box, model) + sphere_radius(box);
    return;
  }
  // A tube thinner than a voxel could slip between the centres.
  radii[0] = fmax(model->crystal[0], fmax(box->voxel[MI_X], box->voxel[MI_Y]));
  radii[1] = fmax(model->crystal[1], box->voxel[MI_Z]);
}

MiBuffer *mi_pet_tube_profile_new(MiCompute *compute, const MiPetBox *box,
                                  const MiPetModel *model) {
  double cylinder = cylinder_radius(box, model) / sphere_radius(box);
  double rim = cylinder + 1;
  // Over all distances, the shared volume integrates to the sphere's times the cylinder's section.
  double integral = 4 * G_PI / 3 * G_PI * cylinder * cylinder / (rim * rim);
  float profile[MI_PET_PROFILE_LENGTH] = {0};
  for (int i = 0; i < MI_PET_PROFILE_STEPS; i++) {
    double distance = (double)i / MI_PET_PROFILE_STEPS;
    if (model->kernel == MI_PET_VOLUME)
      profile[i] = shared_volume(cylinder, distance * rim) / integral;
    else if (1 - distance > ORTHOGONAL_THRESHOLD)
      profile[i] = (1 - distance) * 3 / G_PI;
  }
  return mi_vector_new_from(compute, profile, G_N_ELEMENTS(profile));
}
