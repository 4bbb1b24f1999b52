#include "pet/inspect/fans.h"

#include "base/memory.h"
#include "base/parallel.h"

#define MOST_CELLS (1 << 24)
#define LEAST_SECTORS 64

// What a chord's end needs to know of it.
typedef struct {
  guint32 id, other_id; // in ring 0
  guint16 other_sector;
  guint8 flags;
} End;

typedef struct {
  const MiCounts *counts;
  const MiTask *task;
  MiFans *fans;
  End *ends[2];       // by chord
  double *in_fillers; // by ring
} Gather;

static void gather_ring_pair(const Gather *gather, gsize ring_pair, int end) {
  MiFans *fans = gather->fans;
  const MiScanner *scanner = fans->binning->scanner;
  const guint16 *rings = fans->binning->ring_pairs + 2 * ring_pair;
  gsize own = mi_scanner_id(scanner, 0, rings[end], 0), n_rings = scanner->layout.rings;
  const guint8 *active = scanner->active + own;
  const guint8 *other_active = scanner->active + mi_scanner_id(scanner, 0, rings[!end], 0);
  float *by_sector = fans->by_sector + own * fans->sectors;
  float *by_ring = fans->by_ring + own * n_rings + rings[!end];
  MiEntries entries = mi_counts_entries(gather->counts, ring_pair);
  float scale = 1 / fans->quantum;
  for (gsize entry = 0; entry < entries.count; entry++) {
    End at = gather->ends[end][mi_entries_chord(&entries, entry)];
    float value = scale * mi_entries_value(&entries, entry);
    if (at.flags & MI_CHORD_FILLER && end == 0)
      gather->in_fillers[rings[0]] += value;
    if (at.flags & MI_CHORD_UNMEASURED || !active[at.id] || !other_active[at.other_id])
      continue;
    by_sector[(gsize)at.id * fans->sectors + at.other_sector] += value;
    by_ring[at.id * n_rings] += value;
  }
}

// Each ring's detectors belong to one thread.
static void gather_rings(gsize first, gsize end, guint thread, gpointer data) {
  const Gather *gather = data;
  const MiBinning *binning = gather->fans->binning;
  for (gsize ring = first; ring < end; ring++)
    for (gsize i = 0; i < 2 * binning->n_ring_pairs; i++)
      if (binning->ring_pairs[i] == ring && !mi_task_is_cancelled(gather->task))
        gather_ring_pair(gather, i / 2, i % 2);
}

static End *list_ends(const MiFans *fans, int end) {
  const MiBinning *binning = fans->binning;
  End *ends = g_new(End, binning->n_chords);
  for (gsize chord = 0; chord < binning->n_chords; chord++)
    ends[chord] = (End){
        binning->chords[2 * chord + end],
        binning->chords[2 * chord + !end],
        mi_ray_end(binning, 2 * chord, !end).position / fans->sector_width,
        binning->chord_flags[chord],
    };
  return ends;
}

MiFans *mi_fans_new(const MiCounts *counts, const MiTask *task, GError **error) {
  const MiScanner *scanner = counts->binning->scanner;
  gsize n = scanner->layout.per_ring, rings = scanner->layout.rings, ids = scanner->n_detectors;
  g_autoptr(MiFans) fans = g_new0(MiFans, 1);
  fans->binning = mi_binning_ref(counts->binning);
  fans->quantum = counts->quantum;
  gsize most_sectors = MAX(MOST_CELLS / ids, LEAST_SECTORS);
  fans->sector_width = mi_round_up(n, most_sectors) / most_sectors;
  fans->sectors = mi_round_up(n, fans->sector_width) / fans->sector_width;
  const char *what = _("The table of fan sums");
  if (!(fans->by_sector = mi_allocate(ids * fans->sectors, sizeof(float), what, error)) ||
      !(fans->by_ring = mi_allocate(ids * rings, sizeof(float), what, error)))
    return NULL;

  g_autofree End *first_ends = list_ends(fans, 0), *second_ends = list_ends(fans, 1);
  g_autofree double *in_fillers = g_new0(double, rings);
  Gather gather = {counts, task, fans, {first_ends, second_ends}, in_fillers};
  mi_parallel_for(rings, 1, gather_rings, &gather);
  if (!mi_task_step(task, _("Summing fans"), 1, error))
    return NULL;

  for (gsize ring = 0; ring < rings; ring++)
    fans->in_fillers += in_fillers[ring];
  fans->totals = g_new0(double, ids);
  for (gsize id = 0; id < ids; id++) {
    for (gsize ring = 0; ring < rings; ring++)
      fans->totals[id] += fans->by_ring[id * rings + ring];
    fans->totals[id] = MAX(fans->totals[id], 0);
  }
  return g_steal_pointer(&fans);
}

void mi_fans_free(MiFans *fans) {
  mi_binning_unref(fans->binning);
  g_free(fans->totals);
  g_free(fans->by_sector);
  g_free(fans->by_ring);
  g_free(fans);
}

GArray *mi_masked_detectors(const MiScanner *scanner) {
  GArray *ids = g_array_new(FALSE, FALSE, sizeof(guint32));
  for (guint32 id = 0; id < scanner->n_detectors; id++)
    if (!scanner->active[id] && !mi_scanner_is_gap(scanner, id))
      g_array_append_val(ids, id);
  return ids;
}

MiPlane *mi_detector_map(const MiScanner *scanner, const float *values, int layer) {
  MiPlane *plane = mi_plane_new(scanner->layout.per_ring, scanner->layout.rings);
  plane->x = mi_axis_counting(_("Position in the ring"), 0, plane->width);
  plane->y = mi_axis_counting(_("Ring"), 0, plane->height);
  for (int cell = 0; cell < plane->width * plane->height; cell++) {
    guint32 id = mi_scanner_id(scanner, 0, 0, layer) + cell;
    plane->values[cell] = values[id];
    if (!scanner->active[id])
      mi_plane_mark(plane, cell % plane->width, cell / plane->width,
                    mi_scanner_is_gap(scanner, id) ? MI_MARK_GAP : MI_MARK_MASKED);
  }
  return plane;
}
