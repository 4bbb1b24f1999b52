// A packet is sixteen lines with one main axis, one to a lane, and all that is needed to weigh them
// in any plane. It is a Real for each of the fields in setup.h. A lane without a line is all zeros.
#include "pet/joseph.h"
#include "pet/siddon.h"
#include "pet/tile.h"

// What some lines need of the image: the first and the last of each.
typedef struct {
  int2 planes, rows;
} Needs;

#define NO_NEEDS ((Needs){(int2)(INT_MAX, -1), (int2)(INT_MAX, -1)})

INLINE int2 hull(int2 a, int2 b) {
  return (int2)(a.x < b.x ? a.x : b.x, a.y > b.y ? a.y : b.y);
}

INLINE Needs both_needs(Needs a, Needs b) {
  return (Needs){hull(a.planes, b.planes), hull(a.rows, b.rows)};
}

// `lane` is the line's place in the packet's first field.
INLINE Needs pack_line(global float *lane, const MiPetSetup *setup, Line line, Arrival arrival) {
#ifdef SIDDON
  Ray found;
  if (!is_usable(arrival) || !find_ray(&found, setup, line, arrival))
    return NO_NEEDS;
  float2 range = found.stretch;
  float scale = piece_scale(&found.tof, &found.path);
#else
  Planes found;
  if (!is_usable(arrival) || !find_planes(&found, setup, line, arrival))
    return NO_NEEDS;
  float2 range = (float2)(found.first, found.last + 1);
  float scale = found.scale;
#endif
  const Path *path = &found.path;
  float v = path->v + (range.x - path->k) * path->slope_v + (FIRST_ROW - 1);
  lane[LANES * MI_PET_FROM] = range.x;
  lane[LANES * MI_PET_TO] = range.y;
  lane[LANES * MI_PET_U] = path->u + (range.x - path->k) * path->slope_u;
  lane[LANES * MI_PET_V] = v;
  lane[LANES * MI_PET_SLOPE_U] = path->slope_u;
  lane[LANES * MI_PET_SLOPE_V] = path->slope_v;
  lane[LANES * MI_PET_SCALE] = scale;
#ifndef TOF_NONE
  lane[LANES * MI_PET_TOF_PLANE] = FIRST_LANE(found.tof.k);
  lane[LANES * MI_PET_TOF_PER_PLANE] = FIRST_LANE(found.tof.per_plane);
  if (setup->packet_fields > MI_PET_HALF_BIN)
    lane[LANES * MI_PET_HALF_BIN] = FIRST_LANE(found.tof.half_bin);
#endif
  float2 ends = v + ((float2)(found.first, found.last) - range.x) * path->slope_v;
  ends = ends.x < ends.y ? ends : ends.yx;
  // A little wider, in case the sweep rounds otherwise.
  ends =
      overlap(ends + (float2)(-0.01f, 0.01f), (float2)(0, path->size.z + MI_PET_TILE_BORDER - 1));
  if (!(ends.x <= ends.y))
    return NO_NEEDS;
  return (Needs){(int2)(found.first, found.last), convert_int2(ends)};
}

typedef struct {
  Real from, to, u, v, slope_u, slope_v;
#ifdef SIDDON
  Walk walk;
#else
  Tof tof;
#endif
} Packet;

INLINE Packet open_packet(global const Real *fields, const MiPetSetup *setup) {
  Tof tof = {setup->timing};
#ifndef TOF_NONE
  tof.k = fields[MI_PET_TOF_PLANE];
  tof.per_plane = fields[MI_PET_TOF_PER_PLANE];
  tof.half_bin = setup->packet_fields > MI_PET_HALF_BIN
                     ? fields[MI_PET_HALF_BIN]
                     : (Real)(setup->timing.bin_width / (2 * setup->timing.sigma));
#endif
  Packet packet = {fields[MI_PET_FROM], fields[MI_PET_TO],      fields[MI_PET_U],
                   fields[MI_PET_V],    fields[MI_PET_SLOPE_U], fields[MI_PET_SLOPE_V]};
#ifdef SIDDON
  packet.walk = start_walk(packet.from, packet.to, packet.slope_u, packet.slope_v, tof);
#else
  packet.tof = tof;
#endif
  return packet;
}

INLINE Crossing cross_packet(const Packet *packet, const Tile *tile, Real k) {
  Real way = k - packet->from;
  return cross_tile(tile, packet->u + way * packet->slope_u, packet->v + way * packet->slope_v);
}

// What all weights in plane `k` have in common.
INLINE Real plane_factor(const Packet *packet, Real k) {
#ifdef SIDDON
  return slab_factor(&packet->walk.tof, k * packet->walk.sense);
#else
  return k >= packet->from && k < packet->to ? plane_weight(&packet->tof, k) : 0.0f;
#endif
}

// `factor` stands for plane_factor() and the lines' scales.
INLINE Blocks weigh_packet(const Packet *packet, Crossing at, Real k, Real factor) {
#ifdef SIDDON
  return siddon_blocks(&packet->walk, at, k, factor);
#else
  return joseph_blocks(at, factor);
#endif
}
