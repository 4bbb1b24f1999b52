#include "render/shading.h"

#include <math.h>

struct _MiShading {
  GObject parent_instance;
  MiLook look;
  gboolean automatic;
  double least, greatest, centre; // for the automatic window
};

G_DEFINE_FINAL_TYPE(MiShading, mi_shading, G_TYPE_OBJECT)

static guint changed;

static void mi_shading_class_init(MiShadingClass *class) {
  changed = g_signal_new("changed", MI_TYPE_SHADING, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                         G_TYPE_NONE, 0);
}

static void mi_shading_init(MiShading *self) {
  self->automatic = TRUE;
}

MiLook mi_shading_get_suggestion(MiShading *self) {
  MiLook look = self->look;
  mi_look_fit(&look, self->least, self->greatest, self->centre);
  return look;
}

static void announce(MiShading *self) {
  if (self->automatic)
    self->look = mi_shading_get_suggestion(self);
  g_signal_emit(self, changed, 0);
}

MiShading *mi_shading_new(MiColourMap map) {
  MiShading *self = g_object_new(MI_TYPE_SHADING, NULL);
  self->look.map = map;
  announce(self);
  return self;
}

const MiLook *mi_shading_get_look(MiShading *self) {
  return &self->look;
}

void mi_shading_set_map(MiShading *self, MiColourMap map) {
  if (self->look.map == map)
    return;
  self->look.map = map;
  announce(self);
}

void mi_shading_set_scale(MiShading *self, MiScale scale) {
  if (self->look.scale == scale)
    return;
  self->look.scale = scale;
  announce(self);
}

void mi_shading_set_window(MiShading *self, double low, double high) {
  if (low < high && isnormal(high - low)) {
    self->automatic = FALSE;
    self->look.low = low;
    self->look.high = high;
  }
  // Also where it was refused, so that a control goes back to the window in force.
  announce(self);
}

gboolean mi_shading_get_automatic(MiShading *self) {
  return self->automatic;
}

void mi_shading_set_automatic(MiShading *self, gboolean automatic) {
  if (self->automatic == automatic)
    return;
  self->automatic = automatic;
  announce(self);
}

void mi_shading_suggest(MiShading *self, double least, double greatest) {
  if ((self->least == least && self->greatest == greatest) || !isfinite(greatest - least))
    return;
  self->least = least;
  self->greatest = greatest;
  announce(self);
}

void mi_shading_set_centre(MiShading *self, double centre) {
  self->centre = centre;
  announce(self);
}
