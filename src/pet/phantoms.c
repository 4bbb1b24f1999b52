#include "pet/phantoms.h"

#include <math.h>

// At 511 keV, in 1/mm.
#define WATER 0.0096
#define BONE 0.0151
#define LUNG 0.0029

#define SULCI 14
// The share of the field that a shrunk phantom fills.
#define FILL 0.92

// Each solid lies within the one before it, down to the white matter, which holds the rest.
static const MiSolid head_activity[] = {
    {MI_SOLID_ELLIPSOID, 0.6, {0, 0, 0}, {72, 92, 70}},        // scalp
    {MI_SOLID_ELLIPSOID, -0.5, {0, 0, 0}, {68, 88, 66}},       // skull
    {MI_SOLID_ELLIPSOID, 3.9, {0, 0, 0}, {63, 83, 61}},        // cortex
    {MI_SOLID_ELLIPSOID, -3, {0, 0, 0}, {52, 71, 50}},         // white matter
    {MI_SOLID_ELLIPSOID, -0.9, {-8, 22, 4}, {4, 19, 14}, 0.2}, // ventricles
    {MI_SOLID_ELLIPSOID, -0.9, {9, 21, 4}, {5, 21, 16}, -0.2},
    {MI_SOLID_ELLIPSOID, 3.5, {-27, 10, 0}, {6, 15, 12}, -0.25}, // putamina, one of them weak
    {MI_SOLID_ELLIPSOID, 1.5, {28, 9, 0}, {5, 13, 11}, 0.25},
    {MI_SOLID_ELLIPSOID, 3, {-11, -15, -2}, {8, 12, 11}, -0.3}, // thalami
    {MI_SOLID_ELLIPSOID, 3, {11, -15, -2}, {8, 12, 11}, 0.3},
    {MI_SOLID_ELLIPSOID, 7, {24, -42, 5}, {11, 11, 11}}, // a tumour
    {MI_SOLID_ELLIPSOID, -6, {25, -43, 5}, {5, 5, 5}},   // and its cold core
    {MI_SOLID_ELLIPSOID, 6, {-22, -45, 0}, {4, 4, 4}},   // small lesions
    {MI_SOLID_ELLIPSOID, 6, {-14, -4, 32}, {6, 6, 6}},
    {MI_SOLID_ELLIPSOID, 2.5, {3, -25, -30}, {24, 14, 8}}, // cerebellum
};
static const MiSolid head_attenuation[] = {
    {MI_SOLID_ELLIPSOID, WATER, {0, 0, 0}, {72, 92, 70}},
    {MI_SOLID_ELLIPSOID, BONE - WATER, {0, 0, 0}, {68, 88, 66}},
    {MI_SOLID_ELLIPSOID, WATER - BONE, {0, 0, 0}, {63, 83, 61}},
};

static const MiSolid nema_activity[] = {
    {MI_SOLID_CYLINDER, 1, {0, 0, 0}, {150, 115, 90}},
    {MI_SOLID_CYLINDER, -1, {0, 0, 0}, {25, 25, 90}},
};
static const MiSolid nema_attenuation[] = {
    {MI_SOLID_CYLINDER, WATER, {0, 0, 0}, {150, 115, 90}},
    {MI_SOLID_CYLINDER, LUNG - WATER, {0, 0, 0}, {25, 25, 90}},
};
static const double nema_diameters[MI_NEMA_SPHERES] = {10, 13, 17, 22, 28, 37};
#define NEMA_SPHERE_CIRCLE 57.2

static const MiSolid cylinder_activity[] = {{MI_SOLID_CYLINDER, 1, {0, 0, 0}, {100, 100, 100}}};
static const MiSolid cylinder_attenuation[] = {
    {MI_SOLID_CYLINDER, WATER, {0, 0, 0}, {100, 100, 100}}};

static const struct {
  MiPhantom activity, attenuation; // the first solid is the outline
} designs[] = {
    [MI_PET_PHANTOM_HEAD] = {{head_activity, G_N_ELEMENTS(head_activity)},
                             {head_attenuation, G_N_ELEMENTS(head_attenuation)}},
    [MI_PET_PHANTOM_NEMA] = {{nema_activity, G_N_ELEMENTS(nema_activity)},
                             {nema_attenuation, G_N_ELEMENTS(nema_attenuation)}},
    [MI_PET_PHANTOM_CYLINDER] = {{cylinder_activity, 1}, {cylinder_attenuation, 1}},
};

static MiSolid scaled(MiSolid solid, double across, double along) {
  for (int axis = 0; axis < 3; axis++) {
    solid.centre[axis] *= axis == MI_Z ? along : across;
    solid.half_size[axis] *= axis == MI_Z ? along : across;
  }
  return solid;
}

// A cold cleft across the cortex, at uneven steps round it.
static MiSolid sulcus(int index) {
  double angle = 2 * G_PI * (index + 0.3 * sin(2.4 * index)) / SULCI + G_PI / 2;
  double x = 57.5 * cos(angle), y = 77 * sin(angle);
  return (MiSolid){
      MI_SOLID_ELLIPSOID, -2.5, {x, y, 0}, {4.6, 2.2, 14}, atan2(y / 77 / 77, x / 57.5 / 57.5)};
}

static MiSolid nema_sphere(int index) {
  double angle = G_PI / 3 * (index + 1), radius = nema_diameters[index] / 2;
  return (MiSolid){MI_SOLID_ELLIPSOID,
                   3,
                   {NEMA_SPHERE_CIRCLE * cos(angle), NEMA_SPHERE_CIRCLE * sin(angle), 0},
                   {radius, radius, radius}};
}

MiPetPhantom *mi_pet_phantom_new(MiPetPhantomKind kind, double radius, double length) {
  const MiPhantom *activity = &designs[kind].activity, *attenuation = &designs[kind].attenuation;
  const double *outline = activity->solids[0].half_size;
  double across = MIN(1, FILL * radius / MAX(outline[MI_X], outline[MI_Y]));
  if (kind == MI_PET_PHANTOM_NEMA) // the spheres stay round
    across = MIN(across, FILL * length / nema_diameters[MI_NEMA_SPHERES - 1]);
  double along = MIN(across, FILL * length / 2 / outline[MI_Z]);

  MiPetPhantom *phantom = g_new0(MiPetPhantom, 1);
  MiSolid *next = phantom->solids;
  for (guint i = 0; i < activity->count; i++)
    *next++ = scaled(activity->solids[i], across, along);
  for (int i = 0; kind == MI_PET_PHANTOM_HEAD && i < SULCI; i++)
    *next++ = scaled(sulcus(i), across, along);
  phantom->spheres = kind == MI_PET_PHANTOM_NEMA ? next : NULL;
  for (int i = 0; phantom->spheres && i < MI_NEMA_SPHERES; i++)
    *next++ = scaled(nema_sphere(i), across, across);
  phantom->activity = (MiPhantom){phantom->solids, next - phantom->solids};
  phantom->attenuation = (MiPhantom){next, attenuation->count};
  for (guint i = 0; i < attenuation->count; i++)
    *next++ = scaled(attenuation->solids[i], across, along);
  return phantom;
}
