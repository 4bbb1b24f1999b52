#include "study/pet/part.h"

#include "base/memory.h"

gsize mi_pet_count_picks(const MiPetScan *scan, MiPetPartKind kind) {
  return kind == MI_PET_PART_LISTED     ? scan->events->count
         : kind == MI_PET_PART_SINOGRAM ? scan->map->n_cells
                                        : scan->binning->n_chords;
}

MiPetPart *mi_pet_part_new(const MiPetScan *scan, MiPetPartKind kind, gboolean tof, guint32 *room) {
  MiPetPart *part = g_new(MiPetPart, 1);
  *part = (MiPetPart){
      .scan = scan,
      .kind = kind,
      .tof = tof && scan->tof.kind != MI_TOF_NONE,
      .picks = room,
      .n_planes = kind == MI_PET_PART_LISTED     ? 1
                  : kind == MI_PET_PART_SINOGRAM ? scan->map->n_planes
                                                 : scan->binning->n_ring_pairs,
  };
  return part;
}

MiPetPart *mi_pet_part_new_whole(const MiPetScan *scan, MiPetPartKind kind, gboolean tof) {
  gsize count = mi_pet_count_picks(scan, kind);
  g_autofree guint8 *measured = g_malloc0(count);
  for (gsize chord = 0; chord < scan->binning->n_chords; chord++) {
    gssize pick = kind == MI_PET_PART_SINOGRAM ? scan->map->chord_cells[chord] : (gssize)chord;
    if (pick >= 0)
      measured[pick] |= mi_binning_chord_measured(scan->binning, chord);
  }
  MiPetPart *part = mi_pet_part_new(scan, kind, tof, g_new(guint32, count));
  for (gsize i = 0; i < count; i++)
    if (measured[i])
      part->picks[part->n_picks++] = i;
  return part;
}

MiPetPart *mi_pet_part_new_data(const MiPetScan *scan, GError **error) {
  if (!mi_pet_scan_is_listed(scan))
    return mi_pet_part_new_whole(scan, mi_pet_binned_kind(scan), TRUE);
  guint32 *room = mi_allocate(scan->events->count, sizeof(guint32), _("The list of lines"), error);
  MiPetPart *part = room ? mi_pet_part_new(scan, MI_PET_PART_LISTED, TRUE, room) : NULL;
  for (; part && part->n_picks < scan->events->count; part->n_picks++)
    room[part->n_picks] = part->n_picks;
  return part;
}

void mi_pet_part_free(MiPetPart *part) {
  g_free(part->picks);
  g_free(part);
}

guint mi_pet_part_shape(const MiPetPart *part, gsize shape[4]) {
  const MiPetScan *scan = part->scan;
  gsize bins = mi_pet_part_tof_bins(part);
  guint rank = 0;
  if (part->kind == MI_PET_PART_SINOGRAM) {
    if (bins > 1)
      shape[rank++] = bins;
    shape[rank++] = scan->map->n_planes;
    shape[rank++] = mi_sinogram_n_views(&scan->map->layout);
    shape[rank++] = scan->map->layout.radial_bins;
    return rank;
  }
  if (part->kind == MI_PET_PART_LISTED)
    shape[0] = scan->events->count;
  else
    mi_binning_shape(&scan->scanner->layout, shape);
  rank = part->kind == MI_PET_PART_LISTED ? 1 : 3;
  if (part->tof && scan->tof.kind == MI_TOF_SINOGRAM)
    shape[rank++] = bins;
  return rank;
}

// At most.
static gsize lines_per_pick(const MiPetPart *part) {
  if (part->kind != MI_PET_PART_SINOGRAM)
    return part->n_planes;
  const MiSinogramLayout *layout = &part->scan->map->layout;
  gsize layers = part->scan->scanner->layout.layers;
  return MIN(part->n_planes * (layout->span / 2 + 1), part->scan->binning->n_ring_pairs) *
         layout->mashing * layers * layers;
}

gboolean mi_pet_part_next_piece(const MiPetPart *whole, MiPetPart *piece) {
  gsize first = piece->picks ? piece->picks - whole->picks + piece->n_picks : 0;
  gsize room = MAX(MI_PET_PIECE_VALUES / (lines_per_pick(whole) * mi_pet_part_tof_bins(whole)), 1);
  *piece = *whole;
  piece->picks += first;
  piece->n_picks = MIN(room, whole->n_picks - first);
  return piece->n_picks > 0;
}
