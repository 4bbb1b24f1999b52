// Joseph's and Siddon's methods along a single line.
#include "pet/joseph.h"
#include "pet/siddon.h"
#include "pet/sink.h"

INLINE void trace_joseph(Sink *sink, const MiPetSetup *setup, Line line, Arrival arrival,
                         global const float *profile) {
  Planes planes;
  if (!find_planes(&planes, setup, line, arrival))
    return;
  for (int plane = planes.first; plane <= planes.last; plane += LANES) {
    Real k = (float)plane + LANE_INDEX;
    Real weight = planes.scale * plane_weight(&planes.tof, k);
    Blocks blocks = joseph_blocks(cross_planes(&planes.path, k), weight);
    put_blocks(sink, &planes.path, blocks, planes.last + 1 - plane);
  }
}

INLINE void trace_ray(Sink *sink, const MiPetSetup *setup, Line line, Arrival arrival,
                      float share) {
  Ray ray;
  if (!find_ray(&ray, setup, line, arrival))
    return;
  const Path *path = &ray.path;
  Walk walk = start_walk(ray.stretch.x, ray.stretch.y, path->slope_u, path->slope_v, ray.tof);
  float scale = share * piece_scale(&ray.tof, path);
  for (int plane = ray.first; plane <= ray.last; plane += LANES) {
    Real k = (float)plane + LANE_INDEX;
    Real factor = scale * slab_factor(&walk.tof, k * walk.sense);
    put_blocks(sink, path, siddon_blocks(&walk, cross_planes(path, k), k, factor),
               ray.last + 1 - plane);
  }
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
