#include "render/plane-view-private.h"

#include <math.h>

// Returns whether the layer has a cell there.
static gboolean describe_layer(const MiPlaneLayer *layer, GString *text, double x, double y) {
  int column = 0, row = 0;
  if (!layer->picture || !mi_plane_locate(layer->picture->plane, x, y, &column, &row))
    return FALSE;
  const MiPlane *plane = layer->picture->plane;
  float value =
      mi_picture_read(layer->picture, mi_renderer_get_painter(layer->view->renderer), column, row);
  MiMark mark = plane->marks ? plane->marks[(gsize)row * plane->width + column] : MI_MARK_NONE;
  if (mark == MI_MARK_NONE && !isfinite(value))
    mark = MI_MARK_ABSENT;
  g_autofree char *number = mi_format_number(value, 4);
  g_string_append_printf(text, " · %s", mark ? mi_plane_mark_name(plane, mark) : number);
  if (!mark && plane->unit)
    g_string_append_printf(text, " %s", plane->unit);
  return TRUE;
}

static void describe_layers(MiPlaneView *self, GString *text, double x, double y) {
  gsize start = text->len;
  for (MiPlaneLayer *layer = self->layers; layer < self->layers + MI_PLANE_VIEW_LAYERS; layer++) {
    gsize below = text->len - start;
    // An opaque layer hides what lies below it.
    if (describe_layer(layer, text, x, y) && layer->opacity >= 1)
      g_string_erase(text, (gssize)start, (gssize)below);
  }
}

void mi_plane_view_update_readout(MiPlaneView *self) {
  if (!self->readout)
    return;
  g_autoptr(GString) text = g_string_new("");
  const MiPlane *plane = mi_plane_view_get_plane(self);
  double x = self->pointer.x, y = self->pointer.y;
  int column = 0, row = 0;
  if (plane && mi_plane_locate(plane, x, y, &column, &row)) {
    mi_axis_describe(&plane->x, text, plane->x.whole ? mi_plane_x(plane, column) : x);
    g_string_append(text, " · ");
    mi_axis_describe(&plane->y, text, plane->y.whole ? mi_plane_y(plane, row) : y);
    describe_layers(self, text, x, y);
    g_signal_emit(self, mi_plane_view_signal(MI_PLANE_DESCRIBE), 0, text, x, y);
  }
  mi_view_set_readout(self->readout, text->str);
}
