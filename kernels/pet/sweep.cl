// Siddon's or Joseph's projection of listed lines on a CPU. A tile moves through the image along
// the main axis, and in each place meets all the packets that pass through it.
#define PACKETS // see lanes.h
#include "pet/input.h"
#include "pet/packets.h"
#include "pet/pass.h"

// `spans` has the planes that each packet needs. Workers take items as they become free, by
// counting up `next`; no result depends on which of them takes which.
#define SWEEP_ARGUMENTS \
  global uint *next, uint end, global MiPetBand *bands, global Real *packets, global int2 *spans, \
      MiPetSetup setup

#define EACH_TAKEN_ITEM(item) for (uint item; (item = atomic_inc(next)) < end;)

INLINE ulong end_packet(MiPetBand band) {
  return band.first_packet + (band.n_lines + LANES - 1) / LANES;
}

INLINE Needs needs_of(MiPetBand band) {
  return (Needs){(int2)(band.planes[0], band.planes[1]), (int2)(band.rows[0], band.rows[1])};
}

INLINE int2 common(int2 a, int2 b) {
  return (int2)(a.x > b.x ? a.x : b.x, a.y < b.y ? a.y : b.y);
}

// An item is a band.
kernel void pack_bands(SWEEP_ARGUMENTS, LINES_ARGUMENTS) {
  Lines lines = THE_LINES;
  EACH_TAKEN_ITEM(item) {
    MiPetBand band = bands[item];
    Needs all = NO_NEEDS;
    ulong i = band.first_line, end_line = i + band.n_lines;
    for (ulong p = band.first_packet; p < end_packet(band); p++) {
      global Real *fields = packets + p * setup.packet_fields;
      for (int field = 0; field < setup.packet_fields; field++)
        fields[field] = 0;
      Needs needs = NO_NEEDS;
      for (int lane = 0; lane < LANES && i < end_line; lane++, i++) {
        Line line = load_line(&setup, &lines, i);
        line.axis = band.axis;
        needs = both_needs(needs, pack_line((global float *)fields + lane, &setup, line,
                                            load_arrival(&setup, &lines, i, 0)));
      }
      spans[p] = needs.planes;
      all = both_needs(all, needs);
    }
    vstore2(all.planes, 0, bands[item].planes);
    vstore2(all.rows, 0, bands[item].rows);
  }
}

// The crossings of all planes come first, in a loop of their own. Addresses are then known long
// before they are needed, and the processor can wait for many blocks at once.
INLINE void sweep_packet(const Tile *tile, const MiPetSetup *setup, global Real *fields,
                         int2 planes, bool forward) {
  Packet packet = open_packet(fields, setup);
  int count = planes.y - planes.x + 1;
  Offsets offsets[MI_PET_TILE_PLANES];
  Real u[MI_PET_TILE_PLANES], v[MI_PET_TILE_PLANES], k = (float)planes.x;
  for (int i = 0; i < count; i++, k += 1) {
    Crossing at = cross_packet(&packet, tile, k);
    offsets[i].vector = at.offset;
    u[i] = at.u;
    v[i] = at.v;
  }
  global float *plane = tile_row(tile, planes.x, tile->rows.x);
  Real value = fields[MI_PET_VALUE];
  k = (float)planes.x;
  for (int i = 0; i < count; i++, k += 1, plane += 2L * tile->area) {
    Crossing at = {0, u[i], v[i]};
    Real factor = plane_factor(&packet, k);
    if (forward)
      value += factor * gather_blocks(plane, offsets + i, weigh_packet(&packet, at, k, 1));
    else
      scatter_blocks(plane, offsets + i, weigh_packet(&packet, at, k, value * factor));
  }
  if (forward)
    fields[MI_PET_VALUE] = value;
}

// The packets that meet the tile are listed first, so that the next one can be sent for.
#define SHORTLIST 256

INLINE void sweep_tile(const Tile *tile, const MiPetSetup *setup, MiPetBand band,
                       global Real *packets, global const int2 *spans, bool forward) {
  ulong end = end_packet(band), n_fields = setup->packet_fields;
  for (ulong first = band.first_packet; first < end; first += SHORTLIST) {
    uint list[SHORTLIST], count = 0;
    for (ulong p = first; p < min(first + SHORTLIST, end); p++) {
      int2 planes = common(spans[p], tile->planes);
      list[count] = p;
      count += planes.x <= planes.y;
    }
    for (uint i = 0; i < count; i++) {
      global Real *next = packets + list[min(i + 1, count - 1)] * n_fields;
      for (int field = 0; field < n_fields; field++)
        send_for((global float *)(next + field));
      sweep_packet(tile, setup, packets + list[i] * n_fields, common(spans[list[i]], tile->planes),
                   forward);
    }
  }
}

// An item is a band, whose packets are left with the values to back-project. Without an image
// those are simply the given ones.
kernel void project_bands(SWEEP_ARGUMENTS, global float *room, ulong room_floats, PASS_ARGUMENTS,
                          global const uint *places) {
  Pass pass = THE_PASS;
  room += get_global_id(0) * room_floats;
  EACH_TAKEN_ITEM(item) {
    MiPetBand band = bands[item];
    for (ulong p = band.first_packet; p < end_packet(band); p++)
      packets[p * setup.packet_fields + MI_PET_VALUE] = 0;
    Needs needs = needs_of(band);
    for (int first = needs.planes.x; image && first <= needs.planes.y; first += setup.run) {
      int2 planes = common((int2)(first, first + setup.run - 1), needs.planes);
      Tile tile = lay_tile(room, &setup.box, band.axis, planes, needs.rows);
      fill_tile(&tile, image);
      sweep_tile(&tile, &setup, band, packets, spans, true);
    }
    global const uint *own = places + band.first_line;
    for (uint i = 0; i < band.n_lines; i++) {
      expect_exchange(&pass, own[min(i + 2 * LANES, band.n_lines - 1)]);
      ulong p = band.first_packet + i / LANES;
      global float *lane = (global float *)(packets + p * setup.packet_fields) + i % LANES;
      float scale = lane[LANES * MI_PET_SCALE];
      float back = exchange(&pass, own[i], scale * lane[LANES * MI_PET_VALUE]);
      lane[LANES * MI_PET_VALUE] = scale == 0 ? 0 : scale * back;
    }
  }
}

// An item is a place of the tile, so no two write to one voxel. The bands have one main axis.
kernel void spread_bands(SWEEP_ARGUMENTS, global float *room, ulong room_floats,
                         global float *image, uint first_band, uint end_band) {
  room += get_global_id(0) * room_floats;
  Needs needs = NO_NEEDS;
  for (uint b = first_band; b < end_band; b++)
    needs = both_needs(needs, needs_of(bands[b]));
  EACH_TAKEN_ITEM(item) {
    int2 planes = common((int)item * setup.run + (int2)(1, setup.run), needs.planes);
    if (planes.x > planes.y)
      continue;
    Tile tile = lay_tile(room, &setup.box, bands[first_band].axis, planes, needs.rows);
    clear_tile(&tile);
    for (uint b = first_band; b < end_band; b++)
      sweep_tile(&tile, &setup, bands[b], packets, spans, false);
    add_tile(image, &tile);
  }
}
