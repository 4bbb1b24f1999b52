#include "simulate/designs.h"

#include "pet/phantoms.h"

#include <math.h>

// The share of the field that a phantom fills.
#define FILL 0.92
#define N_DISCS 7

enum {
  SHEPP_LOGAN,
  NEMA,
  DERENZO,
  POINTS,
  HEAD,
  CYLINDER,
  DISCS,
  EMPTY,
};

const MiChoice mi_design_choices[] = {
    [SHEPP_LOGAN] = {"shepp-logan", N_("Shepp-Logan")},
    [NEMA] = {"nema", N_("NEMA image quality")},
    [DERENZO] = {"derenzo", N_("Derenzo rods")},
    [POINTS] = {"points", N_("Point sources")},
    [HEAD] = {"head", N_("Head")},
    [CYLINDER] = {"cylinder", N_("Uniform cylinder")},
    [DISCS] = {"discs", N_("Stack of discs")},
    [EMPTY] = {"empty", N_("Empty: shapes alone")},
    {NULL},
};

// The designs below lie within the unit cylinder.

// With the raised contrast that is usual for display.
static const MiSolid shepp_logan[] = {
    {MI_SOLID_ELLIPSOID, 1, {0, 0, 0}, {0.69, 0.92, 0.81}},
    {MI_SOLID_ELLIPSOID, -0.8, {0, -0.0184, 0}, {0.6624, 0.874, 0.78}},
    {MI_SOLID_ELLIPSOID, -0.2, {0.22, 0, 0}, {0.11, 0.31, 0.22}, -G_PI / 10},
    {MI_SOLID_ELLIPSOID, -0.2, {-0.22, 0, 0}, {0.16, 0.41, 0.28}, G_PI / 10},
    {MI_SOLID_ELLIPSOID, 0.1, {0, 0.35, -0.15}, {0.21, 0.25, 0.41}},
    {MI_SOLID_ELLIPSOID, 0.1, {0, 0.1, 0.25}, {0.046, 0.046, 0.05}},
    {MI_SOLID_ELLIPSOID, 0.1, {0, -0.1, 0.25}, {0.046, 0.046, 0.05}},
    {MI_SOLID_ELLIPSOID, 0.1, {-0.08, -0.605, 0}, {0.046, 0.023, 0.05}},
    {MI_SOLID_ELLIPSOID, 0.1, {0, -0.606, 0}, {0.023, 0.023, 0.02}},
    {MI_SOLID_ELLIPSOID, 0.1, {0.06, -0.605, 0}, {0.023, 0.046, 0.02}},
};

// Rods two diameters apart, in six triangles that point at the axis.
static void add_rods(GArray *solids) {
  static const double diameters[] = {0.036, 0.048, 0.06, 0.075, 0.095, 0.125};
  for (guint sector = 0; sector < G_N_ELEMENTS(diameters); sector++) {
    double pitch = 2 * diameters[sector], angle = G_PI / 2 + sector * G_PI / 3;
    for (int row = 0;; row++) {
      double out = 0.12 + pitch / 2 + row * pitch * sqrt(3) / 2;
      if (hypot(out, row * pitch / 2) + pitch / 4 > 0.9)
        break;
      for (int rod = 0; rod <= row; rod++) {
        double side = (rod - row / 2.0) * pitch;
        MiSolid solid = {
            MI_SOLID_CYLINDER,
            1,
            {out * cos(angle) - side * sin(angle), out * sin(angle) + side * cos(angle), 0},
            {pitch / 4, pitch / 4, 0.8},
        };
        g_array_append_val(solids, solid);
      }
    }
  }
}

static void add_points(GArray *solids) {
  static const double places[][2] = {{0, 0}, {0.35, 0}, {0.7, 0}, {0, 0.5}, {-0.45, -0.45}};
  for (gsize i = 0; i < G_N_ELEMENTS(places); i++) {
    MiSolid point = {MI_SOLID_ELLIPSOID, 1, {places[i][0], places[i][1], 0}, {0.03, 0.03, 0.1}};
    g_array_append_val(solids, point);
  }
}

static void add_discs(GArray *solids) {
  for (int i = 0; i < N_DISCS; i++) {
    MiSolid disc = {MI_SOLID_CYLINDER,
                    1,
                    {0, 0, (i - (N_DISCS - 1) / 2.0) * 1.6 / N_DISCS},
                    {0.7, 0.7, 0.4 / N_DISCS}};
    g_array_append_val(solids, disc);
  }
}

static void stretch(GArray *solids, MiField field) {
  double across = FILL * field.radius, along = MIN(across, FILL * field.length / 2);
  for (guint i = 0; i < solids->len; i++)
    for (int axis = 0; axis < 3; axis++) {
      g_array_index(solids, MiSolid, i).centre[axis] *= axis == MI_Z ? along : across;
      g_array_index(solids, MiSolid, i).half_size[axis] *= axis == MI_Z ? along : across;
    }
}

static void build_from_unit_design(guint design, MiField field, GArray *values, GArray *body) {
  MiSolid outline = {MI_SOLID_CYLINDER, 0, {0, 0, 0}, {0.95, 0.95, 0.95}};
  if (design == SHEPP_LOGAN) {
    g_array_append_vals(values, shepp_logan, G_N_ELEMENTS(shepp_logan));
    outline = shepp_logan[0];
  } else if (design == DERENZO) {
    add_rods(values);
  } else if (design == POINTS) {
    add_points(values);
  } else if (design == DISCS) {
    add_discs(values);
  }
  stretch(values, field);
  outline.value = MI_WATER_FOR_PET;
  if (body)
    stretch(g_array_append_val(body, outline), field);
}

static void build_life_size(MiPetPhantomKind kind, MiField field, GArray *values, GArray *body) {
  g_autofree MiPetPhantom *phantom = mi_pet_phantom_new(kind, field.radius, field.length);
  g_array_append_vals(values, phantom->activity.solids, phantom->activity.count);
  if (body)
    g_array_append_vals(body, phantom->attenuation.solids, phantom->attenuation.count);
  // As a density, the cortex would be four times that of water.
  for (guint i = 0; !body && kind == MI_PET_PHANTOM_HEAD && i < values->len; i++)
    g_array_index(values, MiSolid, i).value /= 4;
}

void mi_design_build(guint design, MiField field, MiMedium *values, MiMedium *attenuation) {
  GArray *body = attenuation ? attenuation->solids : NULL;
  if (field.length < field.radius / 2)
    field.length = INFINITY;
  if (design == NEMA)
    build_life_size(MI_PET_PHANTOM_NEMA, field, values->solids, body);
  else if (design == HEAD)
    build_life_size(MI_PET_PHANTOM_HEAD, field, values->solids, body);
  else if (design == CYLINDER)
    build_life_size(MI_PET_PHANTOM_CYLINDER, field, values->solids, body);
  else
    build_from_unit_design(design, field, values->solids, body);
}
