#include "pet/corrections/tails.h"

#include "pet/corrections/chord.h"

// A sixth of water: lungs count as tissue, and the noise of air does not.
#define LEAST_TISSUE_PER_MM 0.0016
// Slices on either side that share a fit.
#define SLICE_REACH 2

MiLineValues *mi_tails_beyond(const MiBinning *binning, double radius) {
  float *tails = g_new(float, binning->n_chords);
  for (gsize chord = 0; chord < binning->n_chords; chord++) {
    MiChordLine line = mi_chord_line(binning, chord);
    tails[chord] = fabs(mi_chord_offset(&line, 0, 0)) > radius ? 1 : 0;
  }
  return mi_line_values_indexed(NULL, MI_BY_CHORD, tails);
}

// The x and y of the first and the last tissue in each row, which span the object's convex hull.
static GArray *find_outline(const MiImage *map, double per_mm) {
  const MiGrid *grid = &map->grid;
  GArray *outline = g_array_new(FALSE, FALSE, sizeof(double[2]));
  for (int y = 0; y < grid->size[MI_Y]; y++) {
    int ends[2] = {grid->size[MI_X], -1};
    for (int z = 0; z < grid->size[MI_Z]; z++)
      for (int x = 0; x < grid->size[MI_X]; x++)
        if (map->values[mi_grid_offset(grid, x, y, z)] * per_mm > LEAST_TISSUE_PER_MM) {
          ends[0] = MIN(ends[0], x);
          ends[1] = MAX(ends[1], x);
        }
    for (int end = 0; end < 2 && ends[1] >= 0; end++)
      g_array_append_vals(
          outline,
          (double[]){mi_grid_position(grid, MI_X, ends[end]), mi_grid_position(grid, MI_Y, y)}, 1);
  }
  return outline;
}

MiLineValues *mi_tails_around(const MiBinning *binning, const MiImage *attenuation, double per_mm) {
  g_autoptr(GArray) outline = find_outline(attenuation, per_mm);
  double margin = mi_scanner_pitch(binning->scanner) + attenuation->grid.voxel[MI_X] / 2;
  float *tails = g_new(float, binning->n_chords);
  for (gsize chord = 0; chord < binning->n_chords; chord++) {
    MiChordLine line = mi_chord_line(binning, chord);
    double least = INFINITY, greatest = -INFINITY;
    for (guint i = 0; i < outline->len; i++) {
      const double *point = &g_array_index(outline, double, 2 * (gsize)i);
      double offset = mi_chord_offset(&line, point[0], point[1]);
      least = MIN(least, offset);
      greatest = MAX(greatest, offset);
    }
    tails[chord] = least > margin || greatest < -margin ? 1 : 0;
  }
  return mi_line_values_indexed(NULL, MI_BY_CHORD, tails);
}

static int slice_of(const MiBinning *binning, gsize ring_pair) {
  return binning->ring_pairs[2 * ring_pair] + binning->ring_pairs[2 * ring_pair + 1];
}

static double sum_near(const MiLineSums *sums, const MiBinning *binning, int slice) {
  double sum = 0;
  for (gsize pair = 0; pair < binning->n_ring_pairs; pair++)
    if (abs(slice_of(binning, pair) - slice) <= SLICE_REACH)
      sum += sums->ring_pairs[pair];
  return sum;
}

MiLineValues *mi_fit_tails(MiLineValues *scatter, MiLineCounts prompts, const MiLineValues *randoms,
                           const MiLineValues *tails, const MiBinning *binning, double *scale,
                           GError **error) {
  g_auto(MiLineSums) estimated = mi_line_sums((MiLineCounts){NULL, scatter}, tails, binning);
  if (!(estimated.total > 0))
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("The scatter cannot be fitted to the tails: it has no counts on lines "
                          "that miss the object."));
  g_auto(MiLineSums) measured = mi_line_sums(prompts, tails, binning);
  if (randoms) {
    g_auto(MiLineSums) accidental = mi_line_sums((MiLineCounts){NULL, randoms}, tails, binning);
    mi_line_sums_subtract(&measured, &accidental, binning);
  }
  *scale = MAX(measured.total / estimated.total, 0);

  int n_slices = 2 * binning->scanner->layout.rings - 1;
  g_autofree float *by_slice = g_new(float, n_slices);
  for (int slice = 0; slice < n_slices; slice++) {
    double expected = sum_near(&estimated, binning, slice);
    by_slice[slice] =
        (float)(expected > 0 ? fmax(sum_near(&measured, binning, slice) / expected, 0) : *scale);
  }
  float *by_pair = g_new(float, binning->n_ring_pairs);
  for (gsize pair = 0; pair < binning->n_ring_pairs; pair++)
    by_pair[pair] = by_slice[slice_of(binning, pair)];
  return mi_line_values_indexed(mi_line_values_ref(scatter), MI_BY_RING_PAIR, by_pair);
}
