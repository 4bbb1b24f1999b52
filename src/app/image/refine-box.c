#include "app/image/refine-box.h"

#include "app/image/scan-settings.h"
#include "app/image/strokes.h"

#include <math.h>

// x0, x1, y0, y1, z0, z1
#define KEY "refine-box"

gboolean mi_refine_box_is_offered(MiDocument *document) {
  return mi_offered_setting(document, KEY) != NULL;
}

gboolean mi_refine_box_get(MiDocument *document, MiMeasureShape *box) {
  const MiSetting *setting = mi_offered_setting(document, KEY);
  double edges[3][2];
  if (!setting || !mi_settings_numbers(mi_document_get_settings(document), setting, edges[0]))
    return FALSE;
  *box = (MiMeasureShape){MI_MEASURE_BOX};
  for (int axis = 0; axis < 3; axis++) {
    box->from[axis] = fmin(edges[axis][0], edges[axis][1]);
    box->to[axis] = fmax(edges[axis][0], edges[axis][1]);
  }
  return TRUE;
}

void mi_refine_box_set(MiDocument *document, const MiMeasureShape *box) {
  double edges[6];
  for (int i = 0; box && i < 6; i++)
    edges[i] = (i % 2 ? box->to : box->from)[i / 2];
  mi_set_dragged_numbers(document, KEY, box ? edges : NULL, G_N_ELEMENTS(edges));
}

// Whole voxels, and at least one.
static void snap_to_faces(MiMeasureShape *box, const MiGrid *grid, int axis) {
  double size = grid->size[axis];
  double first = fmin(fmax(round(mi_grid_index(grid, axis, box->from[axis]) + 0.5), 0), size - 1);
  double end = fmin(fmax(round(mi_grid_index(grid, axis, box->to[axis]) + 0.5), first + 1), size);
  box->from[axis] = mi_grid_position(grid, axis, first - 0.5);
  box->to[axis] = mi_grid_position(grid, axis, end - 0.5);
}

MiMeasureShape mi_refine_box_from_stroke(MiDocument *document, const MiStroke *stroke) {
  MiMeasureShape box = mi_shape_from_stroke(MI_MEASURE_BOX, stroke), present;
  int normal = stroke->slice.normal;
  if (mi_refine_box_get(document, &present) && present.from[normal] <= stroke->end[normal] &&
      stroke->end[normal] <= present.to[normal]) {
    box.from[normal] = present.from[normal];
    box.to[normal] = present.to[normal];
  }
  for (int axis = 0; axis < 3; axis++)
    snap_to_faces(&box, &mi_document_get_scan(document)->grid, axis);
  return box;
}
