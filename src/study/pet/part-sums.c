// Parts of a sinogram, as sums over the lines of their bins.
#include "operators/sinogram/sum.h"
#include "study/pet/part.h"

#include <string.h>

typedef struct {
  MiPetPart *part;
  guint32 *ring_pairs;
  MiOperator *sum; // from the values of `part` to those of the bins
} Lines;

static void clear_lines(Lines *lines) {
  mi_pet_part_free(lines->part);
  g_free(lines->ring_pairs);
  mi_operator_unref(lines->sum);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Lines, clear_lines)

// For each of `count` things its place in `chosen`, or -1. NULL chooses all.
static gint32 *find_places(const guint32 *chosen, gsize n_chosen, gsize count) {
  gint32 *places = memset(g_new(gint32, count), -1, count * sizeof(gint32));
  for (gsize i = 0; i < n_chosen; i++)
    places[chosen ? chosen[i] : i] = (gint32)i;
  return places;
}

// Picks the measured chords cell by cell, and returns the place of each one's cell.
static gint32 *pick_chords(MiPetPart *lines, const MiPetPart *bins) {
  const MiSinogramMap *map = bins->scan->map;
  gsize n_chords = map->binning->n_chords;
  g_autofree gint32 *places = find_places(bins->picks, bins->n_picks, map->n_cells);
  g_autofree gint32 *heads = find_places(NULL, 0, bins->n_picks);
  g_autofree gint32 *next = g_new(gint32, n_chords);
  for (gsize chord = 0; chord < n_chords; chord++) {
    gint32 cell = map->chord_cells[chord];
    if (cell >= 0 && places[cell] >= 0 && mi_binning_chord_measured(map->binning, chord)) {
      next[chord] = heads[places[cell]];
      heads[places[cell]] = (gint32)chord;
    }
  }
  gint32 *cells = g_new(gint32, n_chords);
  for (gsize place = 0; place < bins->n_picks; place++)
    for (gint32 chord = heads[place]; chord >= 0; chord = next[chord]) {
      cells[lines->n_picks] = (gint32)place;
      lines->picks[lines->n_picks++] = chord;
    }
  return cells;
}

// Picks the ring pairs that add to any of the planes, and returns the places of each one's two.
static gint32 *pick_ring_pairs(Lines *lines, const MiPetPart *bins) {
  const MiSinogramMap *map = bins->scan->map;
  gsize all = map->binning->n_ring_pairs, count = 0;
  g_autofree gint32 *places = find_places(bins->planes, bins->n_planes, map->n_planes);
  gint32 *planes = g_new(gint32, 2 * all);
  lines->ring_pairs = g_new0(guint32, all);
  for (gsize pair = 0; pair < all; pair++) {
    gint32 *own = planes + 2 * count;
    for (int reversed = 0; reversed < 2; reversed++) {
      gint32 plane = map->pair_planes[2 * pair + reversed];
      own[reversed] = plane < 0 ? -1 : places[plane];
    }
    if (own[0] >= 0 || own[1] >= 0)
      lines->ring_pairs[count++] = pair;
  }
  // Planes that the scanner cannot record keep one ring pair, which adds to none of them.
  lines->part->planes = lines->ring_pairs;
  lines->part->n_planes = MAX(count, 1);
  return planes;
}

static Lines find_lines(const MiPetPart *bins, MiCompute *compute) {
  const MiPetScan *scan = bins->scan;
  Lines lines = {mi_pet_part_new(scan, MI_PET_PART_HISTOGRAM, bins->tof,
                                 g_new(guint32, scan->binning->n_chords))};
  g_autofree gint32 *cells = pick_chords(lines.part, bins);
  g_autofree gint32 *planes = pick_ring_pairs(&lines, bins);
  g_autofree guint8 *reversed = g_malloc(lines.part->n_picks);
  for (gsize i = 0; i < lines.part->n_picks; i++)
    reversed[i] = scan->map->chord_reversed[lines.part->picks[i]];
  MiLineGroups groups = {
      .n_chords = lines.part->n_picks,
      .n_ring_pairs = lines.part->n_planes,
      .n_cells = bins->n_picks,
      .n_planes = bins->n_planes,
      .n_tof_bins = mi_pet_part_tof_bins(bins),
      .cells = cells,
      .reversed = reversed,
      .planes = planes,
  };
  lines.sum = mi_sinogram_sum_new(compute, &groups);
  return lines;
}

MiOperator *mi_pet_part_summing_projector(const MiPetPart *part, MiCompute *compute,
                                          const MiGrid *grid, const MiPetModel *model) {
  GPtrArray *pieces = g_ptr_array_new_with_free_func((GDestroyNotify)mi_operator_unref);
  for (MiPetPart piece = {0}; mi_pet_part_next_piece(part, &piece);) {
    g_auto(Lines) lines = find_lines(&piece, compute);
    g_autoptr(MiOperator) projector = mi_pet_part_projector(lines.part, compute, grid, model);
    g_ptr_array_add(pieces, mi_operator_chain(lines.sum, projector));
  }
  return mi_operator_stack(pieces);
}

MiBuffer *mi_pet_part_over_lines(const MiPetPart *part, MiPetTermFunc term, MiCorrections which,
                                 gboolean mean, MiCompute *compute) {
  MiPetPart plain = *part;
  plain.tof = FALSE;
  g_autoptr(MiBuffer) all = mi_vector_new(compute, mi_pet_part_lines(part));
  for (MiPetPart piece = {0}; mi_pet_part_next_piece(&plain, &piece) && mi_compute_ok(compute);) {
    g_auto(Lines) lines = find_lines(&piece, compute);
    g_autoptr(MiBuffer) values = term(lines.part, which, compute);
    if (!values)
      return NULL;
    g_autoptr(MiBuffer) sums = mi_vector_new(compute, mi_pet_part_lines(&piece));
    mi_operator_forward(lines.sum, sums, values);
    if (mean) {
      g_autoptr(MiBuffer) counts = mi_vector_new(compute, mi_pet_part_lines(&piece));
      mi_vector_fill(values, 1);
      mi_operator_forward(lines.sum, counts, values);
      mi_vector_divide(sums, sums, counts);
    }
    mi_buffer_copy(all, (piece.picks - part->picks) * part->n_planes * sizeof(float), sums, 0,
                   sums->bytes);
  }
  return g_steal_pointer(&all);
}
