#include "pet/corrections/lines.h"

typedef enum {
  CONSTANT,
  INDEXED,
  COMPUTED,
  HISTOGRAM,
  SINOGRAM,
  NESTED,
} Kind;

struct MiLineValues {
  Kind kind;
  MiLineValues *base;
  float constant;
  MiLineIndex index;
  float *factors;
  MiLineFunc func;
  gconstpointer data;
  MiHistogram *histogram;
  MiSinogram *sinogram;
  MiSinogramMap *map;
  MiLineValues *nested;
  gboolean invert;
};

static MiLineValues *keep(MiLineValues values) {
  return g_atomic_rc_box_dup(sizeof values, &values);
}

MiLineValues *mi_line_values_scaled(MiLineValues *base, double factor) {
  return keep((MiLineValues){CONSTANT, base, .constant = (float)factor});
}

MiLineValues *mi_line_values_indexed(MiLineValues *base, MiLineIndex index, float *factors) {
  return keep((MiLineValues){INDEXED, base, .index = index, .factors = factors});
}

MiLineValues *mi_line_values_computed(MiLineValues *base, MiLineFunc func, gconstpointer data) {
  return keep((MiLineValues){COMPUTED, base, .func = func, .data = data});
}

MiLineValues *mi_line_values_by_bin(MiLineValues *base, MiSinogram *sinogram, MiSinogramMap *map) {
  return keep((MiLineValues){SINOGRAM, base, .sinogram = mi_sinogram_ref(sinogram),
                             .map = mi_sinogram_map_ref(map)});
}

MiLineValues *mi_line_values_times(MiLineValues *base, MiLineValues *other, gboolean invert) {
  return other ? keep((MiLineValues){NESTED, base, .nested = mi_line_values_ref(other),
                                     .invert = invert})
               : base;
}

MiLineValues *mi_line_values_of_histogram(MiHistogram *histogram) {
  return keep((MiLineValues){HISTOGRAM, .histogram = mi_histogram_ref(histogram)});
}

static gboolean has_gap_ring(const MiBinning *binning, gsize ring_pair) {
  int period = binning->scanner->layout.ring_gap_period;
  const guint16 *rings = binning->ring_pairs + 2 * ring_pair;
  return period && ((rings[0] + 1) % period == 0 || (rings[1] + 1) % period == 0);
}

// A bin has (chords of its cell) × (ring pairs of its plane) lines. A ring pair's two planes, for
// chords that run either way, are mirror images and of one size.
MiLineValues *mi_line_values_shares(const MiSinogramMap *map) {
  const MiBinning *binning = map->binning;
  g_autofree guint *in_cell = g_new0(guint, map->n_cells);
  g_autofree guint *in_plane = g_new0(guint, map->n_planes);
  for (gsize chord = 0; chord < binning->n_chords; chord++)
    if (map->chord_cells[chord] >= 0)
      in_cell[map->chord_cells[chord]] += mi_binning_chord_measured(binning, chord);
  for (gsize pair = 0; pair < binning->n_ring_pairs; pair++)
    if (map->pair_planes[2 * pair] >= 0)
      in_plane[map->pair_planes[2 * pair]] += !has_gap_ring(binning, pair);

  float *by_chord = g_new0(float, binning->n_chords);
  float *by_pair = g_new0(float, binning->n_ring_pairs);
  for (gsize chord = 0; chord < binning->n_chords; chord++)
    if (map->chord_cells[chord] >= 0 && mi_binning_chord_measured(binning, chord))
      by_chord[chord] = 1.0F / (float)in_cell[map->chord_cells[chord]];
  for (gsize pair = 0; pair < binning->n_ring_pairs; pair++)
    if (map->pair_planes[2 * pair] >= 0 && !has_gap_ring(binning, pair))
      by_pair[pair] = 1.0F / (float)in_plane[map->pair_planes[2 * pair]];
  MiLineValues *shares = mi_line_values_indexed(NULL, MI_BY_CHORD, by_chord);
  return mi_line_values_indexed(shares, MI_BY_RING_PAIR, by_pair);
}

MiLineValues *mi_line_values_ref(MiLineValues *values) {
  return values ? g_atomic_rc_box_acquire(values) : NULL;
}

static void clear_values(gpointer data) {
  MiLineValues *values = data;
  g_free(values->factors);
  g_clear_pointer(&values->histogram, mi_histogram_unref);
  g_clear_pointer(&values->sinogram, mi_sinogram_unref);
  g_clear_pointer(&values->map, mi_sinogram_map_unref);
  mi_line_values_unref(values->nested);
  mi_line_values_unref(values->base);
}

void mi_line_values_unref(MiLineValues *values) {
  if (values)
    g_atomic_rc_box_release_full(values, clear_values);
}

static float indexed_factor(const MiLineValues *values, const MiBinning *binning, gsize ring_pair,
                            gsize chord) {
  if (values->index != MI_BY_CRYSTAL)
    return values->factors[values->index == MI_BY_CHORD ? chord : ring_pair];
  guint32 ids[2];
  mi_binning_ends(binning, ring_pair, chord, ids);
  return values->factors[ids[0]] * values->factors[ids[1]];
}

// NOLINTNEXTLINE(misc-no-recursion): products nest a few deep
float mi_line_value(const MiLineValues *values, const MiBinning *binning, gsize ring_pair,
                    gsize chord) {
  float product = 1;
  for (; values && product != 0; values = values->base)
    switch (values->kind) {
    case CONSTANT:
      product *= values->constant;
      break;
    case INDEXED:
      product *= indexed_factor(values, binning, ring_pair, chord);
      break;
    case COMPUTED:
      product *= values->func(ring_pair, chord, values->data);
      break;
    case HISTOGRAM:
      product *= values->histogram->values[ring_pair * binning->n_chords + chord];
      break;
    case SINOGRAM: {
      gsize bin = mi_sinogram_map_bin(values->map, ring_pair, chord);
      product *= bin == MI_NO_BIN ? 0 : values->sinogram->values[bin];
      break;
    }
    case NESTED: {
      float factor = mi_line_value(values->nested, binning, ring_pair, chord);
      product *= values->invert && factor != 0 ? 1 / factor : factor;
      break;
    }
    }
  return product;
}

// NOLINTNEXTLINE(misc-no-recursion): products nest a few deep
gsize mi_line_values_bytes(const MiLineValues *values) {
  gsize bytes = 0;
  for (; values; values = values->base)
    bytes += sizeof(float) * ((values->histogram ? values->histogram->count : 0) +
                              (values->sinogram ? values->sinogram->count : 0)) +
             mi_line_values_bytes(values->nested);
  return bytes;
}

void mi_line_values_digest_map(const MiSinogramMap *map, MiDigest *digest) {
  MI_DIGEST_NUMBERS(digest, map->n_planes, map->n_cells, map->layout.radial_bins);
  MI_DIGEST_ARRAY(digest, map->chord_cells, map->binning->n_chords);
  MI_DIGEST_ARRAY(digest, map->chord_reversed, map->binning->n_chords);
  MI_DIGEST_ARRAY(digest, map->pair_planes, 2 * map->binning->n_ring_pairs);
}

// NOLINTNEXTLINE(misc-no-recursion): products nest a few deep
gboolean mi_line_values_digest(const MiLineValues *values, const MiBinning *binning,
                               MiDigest *digest) {
  for (; values; values = values->base) {
    MI_DIGEST_NUMBERS(digest, values->kind, values->constant, values->index, values->invert);
    MI_DIGEST_ARRAY(digest, values->factors,
                    values->index == MI_BY_CRYSTAL ? binning->scanner->n_detectors
                    : values->index == MI_BY_CHORD ? binning->n_chords
                                                   : binning->n_ring_pairs);
    if (values->histogram)
      MI_DIGEST_ARRAY(digest, values->histogram->values, values->histogram->count);
    if (values->sinogram) {
      MI_DIGEST_ARRAY(digest, values->sinogram->values, values->sinogram->count);
      mi_line_values_digest_map(values->map, digest);
    }
    if (values->func || !mi_line_values_digest(values->nested, binning, digest))
      return FALSE;
  }
  mi_digest_add_text(digest, "end of the product");
  return TRUE;
}
