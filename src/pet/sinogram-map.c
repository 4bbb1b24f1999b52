#include "base/parallel.h"
#include "pet/sinogram.h"
#include "pet/tally.h"

#include <math.h>
#include <string.h>

static void map_chords(MiSinogramMap *map) {
  const MiSinogramLayout *layout = &map->layout;
  const MiBinning *binning = map->binning;
  int layers = binning->scanner->layout.layers;
  memset(map->chord_cells, -1, binning->n_chords * sizeof(gint32));
  for (int view = 0; view < layout->per_ring / 2; view++)
    for (int radial = 0; radial < layout->radial_bins; radial++) {
      int ends[2];
      mi_sinogram_positions(layout->per_ring, view, radial - layout->radial_bins / 2, ends);
      gint32 chord = binning->chord_at[(gsize)ends[0] * layout->per_ring + ends[1]];
      for (int pair = 0; chord >= 0 && pair < layers * layers; pair++) {
        map->chord_cells[chord + pair] = view / layout->mashing * layout->radial_bins + radial;
        map->chord_reversed[chord + pair] = ends[0] > ends[1];
      }
    }
}

MiSinogramMap *mi_sinogram_map_new(const MiSinogramLayout *layout, MiBinning *binning,
                                   GError **error) {
  if (!mi_sinogram_layout_check(layout, error) ||
      !mi_sinogram_layout_check_fit(layout, binning->scanner, _("The sinogram"), error))
    return NULL;
  MiSinogramMap *map = g_atomic_rc_box_new0(MiSinogramMap);
  *map = (MiSinogramMap){
      .layout = mi_sinogram_layout_resampled(layout, binning->scanner, 0),
      .binning = mi_binning_ref(binning),
      .n_planes = mi_sinogram_n_planes(layout),
      .chord_cells = g_new(gint32, binning->n_chords),
      .chord_reversed = g_malloc0(binning->n_chords),
      .pair_planes = g_new(gint32, 2 * binning->n_ring_pairs),
  };
  map->n_cells = (gsize)mi_sinogram_n_views(layout) * map->layout.radial_bins;
  map_chords(map);
  for (gsize end = 0; end < 2 * binning->n_ring_pairs; end++)
    map->pair_planes[end] =
        mi_sinogram_plane(layout, binning->ring_pairs[end], binning->ring_pairs[end ^ 1]);
  return map;
}

MiSinogramMap *mi_sinogram_map_ref(MiSinogramMap *map) {
  return g_atomic_rc_box_acquire(map);
}

static void clear_map(gpointer data) {
  MiSinogramMap *map = data;
  mi_binning_unref(map->binning);
  g_free(map->chord_cells);
  g_free(map->chord_reversed);
  g_free(map->pair_planes);
}

void mi_sinogram_map_unref(MiSinogramMap *map) {
  g_atomic_rc_box_release_full(map, clear_map);
}

typedef struct {
  const MiSinogramLayout *layout;
  const MiSinogramMap *map;
  int label;
} Choice;

static inline gsize bin_of(const Choice *choice, const MiEvents *events, gsize event) {
  const MiSinogramMap *map = choice->map;
  const guint8 *active = map->binning->scanner->active;
  guint32 a = events->pairs[2 * event], b = events->pairs[2 * event + 1];
  MiBinPlace place;
  if ((choice->label >= 0 && events->labels[event] != choice->label) || !active[a] || !active[b] ||
      !mi_binning_locate(map->binning, a, b, &place) ||
      !mi_binning_chord_measured(map->binning, place.chord))
    return MI_NO_BIN;
  gsize bin = mi_sinogram_map_bin(map, place.ring_pair, place.chord);
  int tof_bins = choice->layout->tof_bins;
  if (tof_bins == 1 || bin == MI_NO_BIN)
    return bin;
  int sign = 1 - 2 * (place.swapped ^ map->chord_reversed[place.chord]);
  double slot = sign * (events->tof[event] / choice->layout->tof_bin_width) + tof_bins / 2.0;
  return slot >= 0 && slot < tof_bins ? (gsize)slot * map->n_planes * map->n_cells + bin
                                      : MI_NO_BIN;
}

static void find_bins(gsize *bins, const MiEvents *events, gsize first, gsize count,
                      gconstpointer data) {
  for (gsize i = 0; i < count; i++)
    bins[i] = bin_of(data, events, first + i);
}

gsize mi_sinogram_add_events(MiSinogram *sinogram, const MiSinogramMap *map, const MiEvents *events,
                             int label) {
  return mi_tally(sinogram->values, events, find_bins, &(Choice){&sinogram->layout, map, label});
}

typedef struct {
  const MiSinogramMap *map;
  float *lines; // may be NULL where they are summed
  float *bins;
  gboolean to_lines;
} Exchange;

static void exchange_plane(const Exchange *job, gsize ring_pair, int reversed, float *cells) {
  const MiSinogramMap *map = job->map;
  const MiBinning *binning = map->binning;
  float *lines = job->lines ? job->lines + ring_pair * binning->n_chords : NULL;
  for (gsize chord = 0; chord < binning->n_chords; chord++) {
    guint32 ids[2];
    gint32 cell = map->chord_cells[chord];
    if (map->chord_reversed[chord] != reversed || cell < 0 ||
        !mi_binning_usable_ends(binning, ring_pair, chord, ids))
      continue;
    if (lines && job->to_lines)
      lines[chord] = cells[cell];
    else
      cells[cell] += lines ? lines[chord] : 1;
  }
}

// By planes, so that no two threads add to one bin.
static void exchange_planes(gsize first, gsize end, guint thread, gpointer data) {
  const Exchange *job = data;
  const MiSinogramMap *map = job->map;
  for (gsize i = 0; i < 2 * map->binning->n_ring_pairs; i++)
    if (map->pair_planes[i] >= (gint32)first && map->pair_planes[i] < (gint32)end)
      exchange_plane(job, i / 2, (int)(i % 2), job->bins + map->pair_planes[i] * map->n_cells);
}

MiSinogram *mi_sinogram_from_histogram(const MiHistogram *histogram, const MiSinogramMap *map,
                                       GError **error) {
  MiSinogramLayout layout = map->layout;
  layout.tof_bins = 1;
  MiSinogram *sinogram = mi_sinogram_new(&layout, error);
  if (sinogram)
    mi_parallel_for(map->n_planes, 4, exchange_planes,
                    &(Exchange){map, histogram ? histogram->values : NULL, sinogram->values});
  return sinogram;
}

MiHistogram *mi_sinogram_to_histogram(const MiSinogram *sinogram, const MiSinogramMap *map,
                                      GError **error) {
  g_autoptr(MiSinogram) shares = mi_sinogram_from_histogram(NULL, map, error);
  MiHistogram *histogram = shares ? mi_histogram_new(map->binning, error) : NULL;
  if (!histogram)
    return NULL;
  for (gsize bin = 0; bin < shares->count; bin++) {
    float sum = 0;
    for (gsize i = bin; i < sinogram->count; i += shares->count)
      sum += sinogram->values[i];
    shares->values[bin] = sum / fmaxf(shares->values[bin], 1);
  }
  mi_parallel_for(map->n_planes, 4, exchange_planes,
                  &(Exchange){map, histogram->values, shares->values, TRUE});
  return histogram;
}
