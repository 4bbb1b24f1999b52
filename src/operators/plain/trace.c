#include "operators/plain/trace.h"

#include "ct/vector3.h"

#include <float.h>

// Positions come in single precision. This is how far, in voxels, that may have moved one.
static double rounding(const MiGrid *grid, int axis) {
  return 2 * FLT_EPSILON *
         (fabs(grid->centre[axis]) / grid->voxel[axis] + grid->size[axis] / 2.0 + 1);
}

MiRay mi_ray_new(const MiGrid *grid, const double middle[3], const double span[3]) {
  double length = mi_length3(span);
  MiRay ray = {.from = -length / 2, .to = length / 2};
  for (int axis = 0; axis < 3; axis++) {
    double voxels = span[axis] / grid->voxel[axis];
    ray.origin[axis] = mi_grid_index(grid, axis, middle[axis]);
    ray.direction[axis] = fabs(voxels) > rounding(grid, axis) ? voxels / length : 0;
  }
  gboolean usable = isfinite(length + mi_length3(ray.origin)) && mi_length3(ray.direction) > 0;
  return usable ? ray : (MiRay){0};
}

// The t at which the ray reaches `index` on `axis`.
static double place_of(const MiRay *ray, int axis, double index) {
  return (index - ray->origin[axis]) / ray->direction[axis];
}

static double index_at(const MiRay *ray, int axis, double place) {
  return ray->origin[axis] + place * ray->direction[axis];
}

void mi_ray_cut_to_box(MiRay *ray, const MiGrid *grid, const double below[3],
                       const double above[3]) {
  for (int axis = 0; axis < 3; axis++) {
    double low = -0.5 - below[axis], high = grid->size[axis] - 0.5 + above[axis];
    if (ray->direction[axis] > 0)
      mi_ray_cut(ray, place_of(ray, axis, low), place_of(ray, axis, high));
    else if (ray->direction[axis] < 0)
      mi_ray_cut(ray, place_of(ray, axis, high), place_of(ray, axis, low));
    else if (MAX(low - ray->origin[axis], ray->origin[axis] - high) > rounding(grid, axis))
      ray->to = ray->from;
  }
}

// The ray is inside where a t² + 2 b t + c < 0.
void mi_ray_cut_to_cylinder(MiRay *ray, const MiGrid *grid, double radius) {
  double a = 0, b = 0, c = -radius * radius;
  for (int axis = MI_X; axis <= MI_Y; axis++) {
    double offset = mi_grid_position(grid, axis, ray->origin[axis]) - grid->centre[axis];
    double slope = ray->direction[axis] * grid->voxel[axis];
    a += slope * slope;
    b += slope * offset;
    c += offset * offset;
  }
  double discriminant = b * b - a * c;
  if (a > 0 && discriminant > 0)
    mi_ray_cut(ray, (-b - sqrt(discriminant)) / a, (-b + sqrt(discriminant)) / a);
  else if (a > 0 || c >= 0)
    ray->to = ray->from;
}

gsize mi_trace_most_taps(const MiGrid *grid) {
  return 4 * (gsize)MAX(MAX(grid->size[MI_X], grid->size[MI_Y]), grid->size[MI_Z]);
}

// A ray's progress through the layers of voxels along one axis.
typedef struct {
  double face, step;    // the index of the next face, and 1 or -1
  double origin, pitch; // the ray's own index, and the millimetres of ray per layer, with its sign
  double exit;          // the t of that face
  gssize stride;        // from a voxel to the next
  int layers_left;
} Walk;

// Each face is found from its index, so that no error builds up. Returns whether there is a layer.
static inline gboolean next_layer(Walk *walk, gssize *voxel) {
  walk->face += walk->step;
  walk->exit = (walk->face - walk->origin) * walk->pitch;
  *voxel += walk->stride;
  return walk->layers_left-- > 0;
}

// Adds the first layer's offset to `voxel`. Returns whether there is one.
static gboolean start_walk(Walk *walk, gssize *voxel, const MiGrid *grid, const MiRay *ray,
                           int axis) {
  int last = grid->size[axis] - 1;
  gssize stride = (gssize)mi_grid_offset(grid, axis == MI_X, axis == MI_Y, axis == MI_Z);
  if (ray->direction[axis] == 0) {
    // A ray that lies in a face belongs to the voxel above, whichever way it was rounded.
    int layer = (int)floor(ray->origin[axis] + 0.5 + rounding(grid, axis));
    *walk = (Walk){.exit = INFINITY};
    *voxel += layer * stride;
    return layer >= 0 && layer <= last;
  }
  int layer = (int)CLAMP(index_at(ray, axis, ray->from) + 0.5, 0, last);
  int step = ray->direction[axis] > 0 ? 1 : -1;
  *walk = (Walk){.face = layer + step / 2.0,
                 .step = step,
                 .origin = ray->origin[axis],
                 .pitch = 1 / ray->direction[axis],
                 .exit = place_of(ray, axis, layer + step / 2.0),
                 .stride = step * stride,
                 .layers_left = step > 0 ? last - layer : layer};
  *voxel += layer * stride;
  return TRUE;
}

void mi_trace_siddon(MiRow *row, const MiGrid *grid, const MiRay *ray) {
  Walk x, y, z;
  gssize voxel = 0;
  gboolean inside = !mi_ray_is_empty(ray) && start_walk(&x, &voxel, grid, ray, MI_X) &&
                    start_walk(&y, &voxel, grid, ray, MI_Y) &&
                    start_walk(&z, &voxel, grid, ray, MI_Z);
  MiTap *tap = row->taps + row->count;
  for (double place = ray->from, end = ray->to; inside && place < end;) {
    double exit = MIN(MIN(x.exit, y.exit), MIN(z.exit, end));
    if (exit > place) {
      *tap++ = (MiTap){voxel, exit - place, (place + exit) / 2};
      place = exit;
    }
    inside = exit == x.exit   ? next_layer(&x, &voxel)
             : exit == y.exit ? next_layer(&y, &voxel)
                              : next_layer(&z, &voxel);
  }
  row->count = tap - row->taps;
}

// The two layers about an index that is above -2, and their shares. Beyond the grid those are 0.
typedef struct {
  gsize offset[2];
  double share[2];
} Neighbours;

static inline Neighbours neighbours_of(double index, int size, gsize stride) {
  int low = (int)(index + 2) - 2, high = low + 1;
  return (Neighbours){
      {low * stride, high * stride},
      {low >= 0 && low < size ? high - index : 0, high >= 0 && high < size ? index - low : 0}};
}

void mi_trace_joseph(MiRow *row, const MiGrid *grid, const MiRay *ray, int axis) {
  if (mi_ray_is_empty(ray) || ray->direction[axis] == 0)
    return;
  const gsize strides[3] = {1, mi_grid_offset(grid, 0, 1, 0), mi_grid_offset(grid, 0, 0, 1)};
  int u = (axis + 1) % 3, v = (axis + 2) % 3;
  double a = index_at(ray, axis, ray->from), b = index_at(ray, axis, ray->to);
  int first = (int)fmax(floor(fmin(a, b)) + 1, 0);
  int last = (int)fmin(floor(fmax(a, b)), grid->size[axis] - 1);
  const MiRay line = *ray;
  double pitch = 1 / line.direction[axis];
  MiTap *tap = row->taps + row->count;
  for (int plane = first; plane <= last; plane++) {
    double place = (plane - line.origin[axis]) * pitch;
    Neighbours in_u = neighbours_of(index_at(&line, u, place), grid->size[u], strides[u]);
    Neighbours in_v = neighbours_of(index_at(&line, v, place), grid->size[v], strides[v]);
    for (int i = 0; i < 2; i++)
      for (int j = 0; j < 2; j++) {
        double weight = fabs(pitch) * in_u.share[i] * in_v.share[j];
        if (weight > 0)
          *tap++ = (MiTap){plane * strides[axis] + in_u.offset[i] + in_v.offset[j], weight, place};
      }
  }
  row->count = tap - row->taps;
}
