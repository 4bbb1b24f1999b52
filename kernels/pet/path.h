// A line, cut to the image and described plane by plane along its main axis.
#include "pet/lanes.h"
#include "pet/setup.h"

typedef struct {
  float3 middle; // from the centre of the image
  float3 span;   // from the start to the end
  int axis;      // the main one
} Line;

// Coordinates are indices of the padded image, whole at voxel centres: k on the main axis, u and v
// on the others. v is z unless that is the main axis.
typedef struct {
  float k, u, v; // of the line's middle
  float slope_u, slope_v;
  float step;        // millimetres of line per plane; negative where k falls towards the line's end
  float from, to;    // the range of k inside the image
  int3 size, stride; // in the order k, u, v
} Path;

#define AS_VECTOR(type, array) ((type)(array[0], array[1], array[2]))

INLINE Line new_line(const MiPetBox *box, float3 middle, float3 span) {
  float3 reach = fabs(span);
#ifdef SIDDON
  reach /= AS_VECTOR(float3, box->voxel);
#endif
  return (Line){middle, span, mi_pet_main_axis(reach.x, reach.y, reach.z)};
}

// From x, y, z to k, u, v.
#define IN_ORDER(vector, axis) (axis == 0 ? vector : axis == 1 ? vector.yxz : vector.zxy)

INLINE float2 overlap(float2 a, float2 b) {
  return (float2)(a.x > b.x ? a.x : b.x, a.y < b.y ? a.y : b.y);
}

// Stretches of a line are in spans from its middle, so the whole line is -0.5 to 0.5.
INLINE float2 inside_cylinder(Line line, float radius) {
  float2 m = line.middle.xy, d = line.span.xy;
  float d2 = d.x * d.x + d.y * d.y, moment = m.x * d.y - m.y * d.x;
  if (d2 == 0)
    return m.x * m.x + m.y * m.y < radius * radius ? (float2)(-1, 1) : (float2)(0);
  float room = radius * radius * d2 - moment * moment;
  float nearest = -(m.x * d.x + m.y * d.y), reach = room > 0 ? sqrt(room) : 0;
  return (float2)(nearest - reach, nearest + reach) / d2;
}

INLINE float2 inside_box(Line line, float3 half_extent, float3 rounding) {
  float3 centre = -line.middle / line.span, reach = half_extent / fabs(line.span);
  float3 parallel = fabs(line.middle) <= half_extent + rounding ? 1.0f : -1.0f;
  float3 low = line.span == 0 ? -parallel : centre - reach;
  float3 high = line.span == 0 ? parallel : centre + reach;
  return overlap(overlap((float2)(low.x, high.x), (float2)(low.y, high.y)),
                 overlap((float2)(low.z, high.z), (float2)(-0.5f, 0.5f)));
}

// Returns whether the line meets the image.
INLINE bool find_path(Path *path, const MiPetBox *box, Line line) {
  float3 voxel = AS_VECTOR(float3, box->voxel), rounding = AS_VECTOR(float3, box->rounding);
  int3 size = AS_VECTOR(int3, box->size), stride = AS_VECTOR(int3, box->stride);
  float3 squares = line.span * line.span;
  float length = sqrt(squares.x + squares.y + squares.z);
  line.span = fabs(line.span) <= rounding ? 0.0f : line.span;

  float3 half_extent = convert_float3(size) * voxel * 0.5f;
  half_extent.z += (box->margin[0] + box->margin[1]) * voxel.z * 0.5f;
  Line from_cuts = line;
  from_cuts.middle.z -= (box->margin[1] - box->margin[0]) * voxel.z * 0.5f;
  float2 inside = inside_box(from_cuts, half_extent, rounding);
  if (box->cylinder > 0)
    inside = overlap(inside, inside_cylinder(line, box->cylinder));

#ifdef SIDDON
  // A line in a face belongs to the voxel above, whichever way it was rounded.
  line.middle += line.span == 0 ? rounding : 0.0f;
#endif
  float3 middle = line.middle / voxel + convert_float3(size + 1) * 0.5f, span = line.span / voxel;
  middle = IN_ORDER(middle, line.axis);
  span = IN_ORDER(span, line.axis);
  float3 per_plane = (float3)(length, span.yz) / span.x;
  float2 ends = middle.x + span.x * (span.x > 0 ? inside : inside.yx);
  size = IN_ORDER(size, line.axis);
  ends = overlap(ends, (float2)(0.5f, size.x + 0.5f));
  *path = (Path){middle.x,    middle.y, middle.z, per_plane.y, per_plane.z,
                 per_plane.x, ends.x,   ends.y,   size,        IN_ORDER(stride, line.axis)};
  // The last test fails for a line of no length and for ends that are not finite.
  return inside.x < inside.y && ends.x < ends.y &&
         fabs(per_plane.x + middle.x + middle.y + middle.z) < INFINITY;
}

// Unit vectors square to the line: the first level, the second as near to z as can be.
INLINE void cross_section(Line line, float3 *across, float3 *upward) {
  float level = sqrt(line.span.x * line.span.x + line.span.y * line.span.y);
  *across = level > 0 ? (float3)(-line.span.y, line.span.x, 0) / level : (float3)(1, 0, 0);
  *upward = cross(line.span, *across) / sqrt(level * level + line.span.z * line.span.z);
}
