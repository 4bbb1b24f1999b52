// Tubes of response: a voxel's weight is a profile of the distance from its centre to the line.
// The table `profile` runs from the axis to the rim, and its integral over the unit disc is 1.
#include "pet/planes.h"
#include "pet/sink.h"

// The tube's cut through a plane. An offset (u, v) from the line, in voxels, is u · per_u + v ·
// per_v in the unit disc.
typedef struct {
  float2 per_u, per_v;
  float2 reach; // along u and v
  float share;  // of the disc that one voxel stands for
  bool flat;    // the tube keeps to the slice that the line is in
} Section;

INLINE Section cut_tube(const MiPetSetup *setup, Line line, const Path *path) {
  float3 across, upward, voxel = AS_VECTOR(float3, setup->box.voxel);
  cross_section(line, &across, &upward);
  across *= voxel / setup->width[0];
  upward *= voxel / setup->width[1];
  across = IN_ORDER(across, line.axis);
  upward = IN_ORDER(upward, line.axis);
  if (setup->within_slice && line.axis != 2) {
    // The profile is a cone of height 3 / π, whose cut along a diameter has that area.
    float per_u = fabs(across.y);
    return (Section){(float2)(per_u, 0), (float2)(0), (float2)(1 / per_u, 0), per_u * M_PI_F / 3,
                     true};
  }
  float2 per_u = (float2)(across.y, upward.y), per_v = (float2)(across.z, upward.z);
  float area = fabs(per_u.x * per_v.y - per_u.y * per_v.x);
  return (Section){per_u, per_v, (float2)(length(per_v), length(per_u)) / area, area, false};
}

INLINE Real tube_weight(const Section *section, global const float *profile, Real u, Real v) {
  Real a = u * section->per_u.x + v * section->per_v.x;
  Real b = u * section->per_u.y + v * section->per_v.y;
  Real place = least(sqrt(a * a + b * b), 1.0f) * MI_PET_PROFILE_STEPS;
  Whole step = to_whole(place), next = step + 1;
  Real below = LOOK_UP(profile, step);
  return below + (LOOK_UP(profile, next) - below) * (place - to_real(step));
}

// The block whose lower corner is (u, v), about a line at (line_u, line_v).
INLINE Blocks tube_blocks(const Path *path, const Section *section, global const float *profile,
                          Real k, Real u, Real v, Real line_u, Real line_v, Real weight) {
  Real kept_u = within(u, 0.0f, (float)path->size.y), kept_v = within(v, 0.0f, (float)path->size.z);
  weight = kept_u == u && kept_v == v ? weight : 0.0f;
  u -= line_u;
  v -= line_v;
  Blocks blocks = {block_offset(path, k, kept_u, kept_v)};
  blocks.w00 = weight * tube_weight(section, profile, u, v);
  blocks.w10 = weight * tube_weight(section, profile, u + 1, v);
  if (!section->flat) {
    blocks.w01 = weight * tube_weight(section, profile, u, v + 1);
    blocks.w11 = weight * tube_weight(section, profile, u + 1, v + 1);
  }
  return blocks;
}

INLINE void trace_tube(Sink *sink, const MiPetSetup *setup, Line line, Arrival arrival,
                       global const float *profile) {
  Planes planes;
  if (!find_planes(&planes, setup, line, arrival))
    return;
  const Path *path = &planes.path;
  Section section = cut_tube(setup, line, path);
  int2 voxels = convert_int2(2 * section.reach) + 1;
  float rounding = setup->box.rounding[2] / setup->box.voxel[2];
  for (int plane = planes.first; plane <= planes.last; plane += LANES) {
    Real k = (float)plane + LANE_INDEX;
    Real weight = planes.scale * section.share * plane_weight(&planes.tof, k);
    Real u = path->u + (k - path->k) * path->slope_u, v = path->v + (k - path->k) * path->slope_v;
    Real first_u = round_down(u - section.reach.x) + 1;
    Real first_v = round_down(section.flat ? v + (0.5f + rounding) : v - section.reach.y + 1);
    for (int i = 0; i < voxels.x; i += 2)
      for (int j = 0; j < voxels.y; j += 2) {
        Blocks blocks = tube_blocks(path, &section, profile, k, first_u + (float)i,
                                    first_v + (float)j, u, v, weight);
        put_blocks(sink, path, blocks, planes.last + 1 - plane);
      }
  }
}
