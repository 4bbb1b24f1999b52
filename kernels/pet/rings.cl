// Siddon's or Joseph's projection of whole chords on a CPU, through their sheets.
#include "pet/lines.h"
#include "pet/track.h"

typedef struct {
  const MiPetSetup *setup;
  const Pass *pass;
  const Lines *lines;
  global const MiPetMember *members;
  Stations stations;
  Track track;
  global float8 *image_sheet, *sums_sheet;
  global float *blocks; // room for a line that is projected on its own
} Worker;

// For lines that the sheet cannot serve.
__attribute__((noinline)) static void project_alone(const MiPetSetup *setup, const Pass *pass,
                                                    const Lines *lines, ulong line,
                                                    global float *blocks) {
  project_line(setup, pass, lines, line, 0, blocks);
}

// `first_value` is the one of ring pair 0.
INLINE void project_members(Worker *worker, global const MiPetMember *members, int n, float scale,
                            ulong first_value) {
  float values[8] = {0};
  if (worker->pass->image)
    gather_members(values, &worker->track, worker->image_sheet, members, n);
  bool any = false;
#pragma unroll
  for (int i = 0; i < 8; i++)
    if (i < n) {
      ulong value = first_value + (ulong)members[i].ring_pair * worker->setup->values_per_line;
      values[i] = scale * exchange(worker->pass, value, scale * values[i]);
      any |= values[i] != 0;
    }
  if (any)
    scatter_members(worker->sums_sheet, &worker->track, values, members, n);
}

INLINE void project_family(Worker *worker, MiPetFamily family, float level_length,
                           ulong first_line) {
  const MiPetSetup *setup = worker->setup;
  for (int bin = 0; bin < setup->values_per_line; bin++) {
    float scale = find_track(&worker->track, setup, &worker->stations, family, level_length,
                             load_arrival(setup, worker->lines, 0, bin));
    ulong first_value = first_line * setup->values_per_line + bin;
    global const MiPetMember *member = worker->members + family.first, *end = member + family.count;
    for (; end - member >= 8; member += 8)
      project_members(worker, member, 8, scale, first_value);
    for (; end - member >= 4; member += 4)
      project_members(worker, member, 4, scale, first_value);
    for (; member < end; member++)
      project_members(worker, member, 1, scale, first_value);
  }
}

// Joseph's method samples a steep line on slices, which cut across the sheet.
INLINE bool is_steep(Line chord, MiPetFamily family) {
#ifdef JOSEPH
  return mi_pet_main_axis(fabs(chord.span.x), fabs(chord.span.y), fabs(family.rise)) == 2;
#else
  return false;
#endif
}

INLINE void project_chord(Worker *worker, ulong index, bool upright,
                          global const MiPetFamily *families, int n_families) {
  const MiPetSetup *setup = worker->setup;
  const Pass *pass = worker->pass;
  Stations *stations = &worker->stations;
  ulong first_line = index * setup->n_ring_pairs;
  Line chord = load_line(setup, worker->lines, first_line);
  chord = new_line(&setup->box, (float3)(chord.middle.xy, 0), (float3)(chord.span.xy, 0));
  float level_length = sqrt(chord.span.x * chord.span.x + chord.span.y * chord.span.y);
  stations->count = 0;
  if (upright)
    find_stations(stations, setup, chord);
  if (pass->image)
    collapse(worker->image_sheet, stations, pass->image);
  for (int i = 0; pass->sums && i < stations->count / LANES * stations->rows; i++)
    worker->sums_sheet[i] = 0;

  for (int f = 0; f < n_families; f++) {
    MiPetFamily family = families[f];
    if (upright && !is_steep(chord, family))
      project_family(worker, family, level_length, first_line);
    else
      for (int m = family.first; m < family.first + family.count; m++)
        project_alone(setup, pass, worker->lines, first_line + worker->members[m].ring_pair,
                      worker->blocks);
  }
  if (pass->sums)
    expand(pass->sums, stations, worker->sums_sheet);
}

INLINE global float *carve(global float **room, long floats) {
  *room += floats;
  return *room - floats;
}

// `upright` tells for each chord whether its lines share one plane and the families' heights.
kernel void project_rings(FRAME_ARGUMENTS, MiPetSheetRoom sizes, global const uchar *upright,
                          global const MiPetFamily *families, int n_families,
                          global const MiPetMember *members) {
  Pass pass = THE_PASS;
  Lines lines = THE_LINES;
  take_own_sums(&pass, &setup.box);
  room += get_global_id(0) * sizes.floats;
  int n_stations = sizes.groups * LANES;
  Worker worker = {&setup, &pass, &lines, members, {.rows = sizes.rows, .step = 1}};
  worker.image_sheet = (global float8 *)carve(&room, n_stations * sizes.rows);
  worker.sums_sheet = (global float8 *)carve(&room, n_stations * sizes.rows);
  worker.stations.from = carve(&room, n_stations);
  worker.stations.to = carve(&room, n_stations);
  worker.stations.low = carve(&room, n_stations);
  worker.stations.high = carve(&room, n_stations);
  worker.stations.column = (global int *)carve(&room, n_stations);
  worker.stations.group_from = carve(&room, sizes.groups);
  worker.stations.group_to = carve(&room, sizes.groups);
  worker.track.first_row = carve(&room, sizes.groups);
  worker.track.first_place = (global int *)carve(&room, sizes.groups);
  worker.track.n_rows = (global int *)carve(&room, sizes.groups);
  worker.track.weights = (global float8 *)carve(&room, sizes.entries * LANES);
  worker.track.places = (global int *)carve(&room, sizes.entries);
  worker.blocks = room;
  EACH_OWN_ITEM(i, first, end, setup.run) {
    uint chord = kept_chords[i];
    project_chord(&worker, chord, upright[chord], families, n_families);
  }
}
