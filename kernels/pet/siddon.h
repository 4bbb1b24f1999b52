// Siddon's weights: the length of the line inside each voxel. The main axis is the one on which the
// line passes most voxels, so within the slab about one plane it crosses at most one face of u and
// one of v. That makes three pieces, all in one block.
#include "pet/blocks.h"
#include "pet/tof.h"

// A level line crosses the face at an infinite distance, on the side that leaves it in its voxel.
INLINE float planes_per_voxel(float slope) {
  return slope == 0 ? 1e30f : 1 / slope;
}

INLINE void swap(Real *a, Real *b) {
  Real first = *a;
  *a = *b;
  *b = first;
}

// `from` and `to` bound the slab, measured from its plane.
INLINE Blocks siddon_blocks(const Path *path, const Tof *tof, Real k, Real from, Real to,
                            float scale) {
  Crossing at = cross_planes(path, k);
  Real face_u = within((0.5f - at.u) * planes_per_voxel(path->slope_u), from, to);
  Real face_v = within((0.5f - at.v) * planes_per_voxel(path->slope_v), from, to);
  Real start = tof_mark(tof, k, from), end = tof_mark(tof, k, to);
  Real first = tof_mark(tof, k, least(face_u, face_v));
  Real second = tof_mark(tof, k, most(face_u, face_v));
  Real between = scale * piece_weight(tof, k, first, second);
  Blocks b = {at.offset, scale * piece_weight(tof, k, start, first),
              face_v < face_u ? between : 0.0f, face_v < face_u ? 0.0f : between,
              scale * piece_weight(tof, k, second, end)};
  if (path->slope_u < 0) {
    swap(&b.w00, &b.w10);
    swap(&b.w01, &b.w11);
  }
  if (path->slope_v < 0) {
    swap(&b.w00, &b.w01);
    swap(&b.w10, &b.w11);
  }
  return b;
}

INLINE void trace_ray(Sink *sink, const MiPetSetup *setup, Line line, Arrival arrival,
                      float share) {
  Path path;
  if (!find_path(&path, &setup->box, line))
    return;
  Tof tof = lay_tof(&setup->timing, arrival, &path);
  float2 stretch = (float2)(path.from, path.to);
#ifndef TOF_NONE
  stretch = overlap(stretch, tof_stretch(&tof, &setup->box));
  if (!(stretch.x < stretch.y))
    return;
#endif
  float scale = share * piece_scale(&tof, &path);
  int first = (int)(stretch.x + 0.5f), last = min((int)(stretch.y + 0.5f), path.size.x);
  for (int plane = first; plane <= last; plane += LANES) {
    Real k = (float)plane + LANE_INDEX;
    Real from = most(stretch.x - k, -0.5f), to = least(stretch.y - k, 0.5f);
    put_blocks(sink, &path, siddon_blocks(&path, &tof, k, from, to, scale), last + 1 - plane);
  }
}

// Several rays tile the crystal's face. This is how far ray `i` is from the middle, in widths.
INLINE float ray_place(const MiPetSetup *setup, int i) {
  return (i + 0.5f) / setup->rays - 0.5f;
}

// The mean of rays × rays parallel lines.
INLINE void trace_siddon(Sink *sink, const MiPetSetup *setup, Line line, Arrival arrival,
                         global const float *profile) {
  int rays = setup->rays;
  float3 across = 0, upward = 0;
  if (rays > 1) {
    cross_section(line, &across, &upward);
    upward = upward.z == 0 ? upward : (float3)(0, 0, 1);
  }
  for (int i = 0; i < rays; i++)
    for (int j = 0; j < rays; j++) {
      Line ray = line;
      if (rays > 1)
        ray.middle += ray_place(setup, i) * setup->width[0] * across +
                      ray_place(setup, j) * setup->width[1] * upward;
      trace_ray(sink, setup, ray, arrival, 1.0f / (rays * rays));
    }
}
