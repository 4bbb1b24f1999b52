// The prompts, each correction and the corrected data, bin by bin on the host.
#include "base/memory.h"
#include "pet/corrections/planes.h"
#include "study/pet/load.h"
#include "study/pet/work.h"

gboolean mi_pet_scan_has_quantity(const MiPetScan *scan, MiPetQuantity quantity) {
  if (!mi_pet_scan_has_ring_lines(scan))
    return FALSE;
  switch (quantity) {
  case MI_PET_RANDOMS:
    return scan->randoms.lines != NULL;
  case MI_PET_SCATTER:
    return scan->scatter.lines != NULL;
  case MI_PET_NORMALISATION:
    return scan->normalisation.lines != NULL;
  case MI_PET_ATTENUATION:
    return scan->attenuation || scan->acf.lines;
  default:
    return scan->events || scan->histogram || scan->sinogram;
  }
}

static gsize count_bins(const MiPetPart *part) {
  return part->n_planes * mi_pet_count_picks(part->scan, part->kind);
}

static float *new_values(const MiPetPart *part, int tof_bins, GError **error) {
  return mi_allocate(count_bins(part), tof_bins * sizeof(float), _("The sinogram"), error);
}

// `*values` stays NULL where the term is.
static gboolean tabulate(float **values, const MiPetPart *part, MiPetTermFunc term,
                         MiCorrections which, MiCompute *compute, const MiTask *task,
                         GError **error) {
  for (MiPetPart piece = {0}; mi_pet_part_next_piece(part, &piece) && mi_compute_ok(compute);) {
    mi_task_step(task, _("Computing the corrections"),
                 (double)(piece.picks - part->picks) / (double)part->n_picks, NULL);
    g_autoptr(MiBuffer) vector = term(&piece, which, compute);
    if (!vector)
      break;
    if (!*values && !(*values = new_values(part, 1, error)))
      return FALSE;
    mi_pet_part_store(&piece, vector, *values);
  }
  return mi_compute_finish(compute, error);
}

static MiBuffer *factors_or_ones(const MiPetPart *part, MiCorrections which, MiCompute *compute) {
  MiBuffer *factors = mi_pet_part_factors(part, which, compute);
  return factors ? factors : mi_vector_new_filled(compute, mi_pet_part_values(part), 1);
}

static MiBuffer *background_or_zeros(const MiPetPart *part, MiCorrections which,
                                     MiCompute *compute) {
  MiBuffer *background = mi_pet_part_background(part, which, compute);
  return background ? background : mi_vector_new_filled(compute, mi_pet_part_values(part), 0);
}

// [TOF bin][plane][cell], where `tof_bins` is 1 or that of the scan's sinogram.
static float *gather_prompts(const MiPetPart *part, int tof_bins, GError **error) {
  const MiPetScan *scan = part->scan;
  const MiSinogram *sinogram = scan->sinogram;
  g_auto(MiPetCounts) counts = {0};
  float *values = sinogram || mi_pet_scan_counts(&counts, scan, error)
                      ? new_values(part, tof_bins, error)
                      : NULL;
  if (values && !sinogram)
    mi_line_counts_gather(counts.prompts, scan->binning, scan->map, part->planes, part->n_planes,
                          values);
  for (int bin = 0; values && sinogram && bin < sinogram->layout.tof_bins; bin++)
    for (gsize row = 0; row < part->n_planes; row++) {
      gsize plane = part->planes ? part->planes[row] : row, n_cells = sinogram->n_cells;
      const float *from = sinogram->values + (bin * sinogram->n_planes + plane) * n_cells;
      float *to = values + (bin % tof_bins * part->n_planes + row) * n_cells;
      for (gsize cell = 0; cell < n_cells; cell++)
        to[cell] += from[cell];
    }
  return values;
}

// Cells hold different numbers of measured chords, so it is their means that are interpolated.
// `known` becomes 1 where there is a value.
static void fill_gaps(const MiPetPart *part, float *values, int tof_bins, float *known) {
  const MiSinogramMap *map = part->scan->map;
  g_autofree float *measured = g_new0(float, map->n_cells);
  g_autofree float *possible = g_new0(float, map->n_cells);
  for (gsize chord = 0; chord < map->binning->n_chords; chord++) {
    guint8 flags = map->binning->chord_flags[chord] & MI_CHORD_UNMEASURED;
    if (map->chord_cells[chord] >= 0) {
      measured[map->chord_cells[chord]] += flags == 0 ? 1 : 0;
      possible[map->chord_cells[chord]] += (flags & ~MI_CHORD_GAP) == 0 ? 1 : 0;
    }
  }
  MiSinogram sinogram = {map->layout,
                         part->n_planes,
                         mi_sinogram_n_views(&map->layout),
                         map->n_cells,
                         count_bins(part) * tof_bins,
                         values};
  sinogram.layout.tof_bins = tof_bins;
  for (gsize first = 0; first < sinogram.count; first += map->n_cells)
    for (gsize cell = 0; cell < map->n_cells; cell++)
      values[first + cell] /= MAX(measured[cell], 1);
  mi_fill_gaps(&sinogram, known);
  for (gsize first = 0; first < sinogram.count; first += map->n_cells)
    for (gsize cell = 0; cell < map->n_cells; cell++)
      values[first + cell] *= possible[cell];
}

static float *correct(const MiPetPart *part, int tof_bins, float **known, MiCompute *compute,
                      const MiTask *task, GError **error) {
  const MiPetScan *scan = part->scan;
  g_autofree float *values = gather_prompts(part, tof_bins, error);
  g_autofree float *background = NULL, *factors = NULL;
  if (!values ||
      !tabulate(&background, part, mi_pet_part_background, MI_CORRECT_ALL, compute, task, error) ||
      !tabulate(&factors, part, factors_or_ones, MI_CORRECT_ALL, compute, task, error))
    return NULL;
  gsize count = count_bins(part);
  for (gsize i = 0; factors && i < count; i++) {
    float subtracted = background ? background[i] / (float)tof_bins : 0;
    float gain = factors[i] > 0 ? (float)(1 / (factors[i] * scan->scale)) : 0;
    for (float *value = values + i; value < values + count * tof_bins; value += count)
      *value = (*value - subtracted) * gain;
    factors[i] = factors[i] > 0 ? 1 : 0;
  }
  if (factors && scan->map && mi_settings_switch(scan->parent.settings, &mi_pet_fill_gaps))
    fill_gaps(part, values, tof_bins, factors);
  if (known)
    *known = g_steal_pointer(&factors);
  return g_steal_pointer(&values);
}

static float *evaluate(const MiPetPart *part, MiPetQuantity quantity, int tof_bins, float **known,
                       MiCompute *compute, const MiTask *task, GError **error) {
  if (quantity == MI_PET_PROMPTS)
    return gather_prompts(part, tof_bins, error);
  if (quantity == MI_PET_CORRECTED)
    return correct(part, tof_bins, known, compute, task, error);
  MiCorrections which = 1 << (quantity - MI_PET_RANDOMS);
  g_autofree float *values = NULL;
  return tabulate(&values, part,
                  which & MI_CORRECT_BACKGROUND ? background_or_zeros : factors_or_ones, which,
                  compute, task, error)
             ? g_steal_pointer(&values)
             : NULL;
}

float *mi_pet_scan_quantity(const MiPetScan *scan, MiPetQuantity quantity, MiSinogramMap *map,
                            const guint32 *planes, gsize n_planes, MiCompute *compute,
                            GError **error) {
  MiPetScan viewed = *scan;
  viewed.map = map;
  if (scan->sinogram && !(map && mi_sinogram_layout_equal(&map->layout, &scan->map->layout)))
    viewed.sinogram = NULL;
  g_autoptr(MiPetPart) part = mi_pet_part_new_whole(&viewed, mi_pet_binned_kind(&viewed), FALSE);
  if (planes) {
    part->planes = planes;
    part->n_planes = n_planes;
  }
  return evaluate(part, quantity, 1, NULL, compute, NULL, error);
}

MiSinogram *mi_pet_wrap_sinogram(const MiSinogramMap *map, int tof_bins, float *values,
                                 GError **error) {
  MiSinogramLayout layout = map->layout;
  layout.tof_bins = tof_bins;
  MiSinogram *sinogram = mi_sinogram_new(&layout, error);
  g_free(sinogram ? sinogram->values : values);
  if (sinogram)
    sinogram->values = values;
  return sinogram;
}

MiSinogram *mi_pet_quantity_sinogram(const MiPetScan *scan, MiPetQuantity quantity,
                                     MiSinogram **known, MiCompute *compute, const MiTask *task,
                                     GError **error) {
  g_autoptr(MiPetPart) part = mi_pet_part_new_whole(scan, MI_PET_PART_SINOGRAM, FALSE);
  int tof_bins = quantity == MI_PET_CORRECTED && scan->sinogram ? scan->map->layout.tof_bins : 1;
  float *marks = NULL;
  g_autofree float *values =
      evaluate(part, quantity, tof_bins, known ? &marks : NULL, compute, task, error);
  if (!values || (known && !(*known = mi_pet_wrap_sinogram(scan->map, 1, marks, error))))
    return NULL;
  return mi_pet_wrap_sinogram(scan->map, tof_bins, g_steal_pointer(&values), error);
}
