#include "app/image/strokes.h"

#include "measure/profile.h"

#include <math.h>
#include <string.h>

// In points on the screen.
#define GRIP_REACH 8.0

MiMeasureShape mi_shape_from_stroke(MiMeasureKind kind, const MiStroke *stroke) {
  int normal = stroke->slice.normal;
  if (!mi_measure_is_region(kind)) {
    MiMeasureShape line = {kind};
    memcpy(line.from, stroke->start, sizeof line.from);
    memcpy(line.to, stroke->end, sizeof line.to);
    return line;
  }
  double centre[3], size[3];
  for (int axis = 0; axis < 3; axis++) {
    gboolean is_box = kind == MI_MEASURE_BOX;
    centre[axis] = is_box ? (stroke->start[axis] + stroke->end[axis]) / 2 : stroke->start[axis];
    size[axis] = is_box ? fabs(stroke->end[axis] - stroke->start[axis])
                        : 2 * mi_distance(stroke->start, stroke->end);
  }
  size[normal] = fmin(size[mi_slice_across(normal)], size[mi_slice_up(normal)]);
  if (kind != MI_MEASURE_SPHERE)
    size[normal] = fmax(size[normal], stroke->slice.thickness);
  return mi_region_new(kind, normal, centre, size);
}

static gboolean starts_at(const MiStroke *stroke, const double point[3]) {
  const MiSliceFrame *slice = &stroke->slice;
  int across = mi_slice_across(slice->normal), up = mi_slice_up(slice->normal);
  double mm_per_point = fabs(slice->frame.right - slice->frame.left) / slice->frame.box.width;
  return fabs(point[slice->normal] - stroke->start[slice->normal]) <= slice->thickness / 2 &&
         hypot(point[across] - stroke->start[across], point[up] - stroke->start[up]) <=
             GRIP_REACH * mm_per_point;
}

gboolean mi_stroke_grips(const MiStroke *stroke, const MiMeasureShape *shape) {
  return mi_measure_is_region(shape->kind)
             ? mi_region_contains(shape, stroke->start)
             : starts_at(stroke, shape->from) || starts_at(stroke, shape->to);
}

MiMeasureShape mi_stroke_move(const MiStroke *stroke, const MiMeasureShape *shape) {
  MiMeasureShape moved = *shape;
  gboolean moves_to = mi_measure_is_region(shape->kind) || starts_at(stroke, shape->to);
  gboolean moves_from = mi_measure_is_region(shape->kind) || !moves_to;
  for (int axis = 0; axis < 3; axis++) {
    double shift = stroke->end[axis] - stroke->start[axis];
    moved.from[axis] += moves_from ? shift : 0;
    moved.to[axis] += moves_to ? shift : 0;
  }
  return moved;
}
