// The data and the corrections on a part of a scan.
#include "base/parallel.h"
#include "study/pet/part.h"

#include <string.h>

// Neighbouring chords share cache lines in a histogram, so they are walked side by side.
#define CHORD_TILE 16
#define LINE_RUN 4096

typedef struct {
  gsize place;       // among the part's lines
  gsize source;      // the event, or the bin of the histogram or the sinogram
  gsize whole;       // where mi_pet_part_store() puts it
  gsize plane, pick; // as the scan counts them
} Line;

typedef struct Walk Walk;

struct Walk {
  const MiPetPart *part;
  void (*visit)(const Walk *walk, const Line *line);
  MiCorrections which; // only those that apply to the part
  float *values;       // the part's
  int n_bins;
  gsize n_cells;
  float *whole;
  guint64 *places;
};

static void walk_bins(gsize first, gsize end, guint thread, gpointer data) {
  const Walk *walk = data;
  const MiPetPart *part = walk->part;
  for (gsize row = 0; row < part->n_planes; row++) {
    gsize plane = part->planes ? part->planes[row] : row;
    for (gsize i = first; i < end; i++) {
      gsize pick = part->picks[i];
      walk->visit(walk, &(Line){i * part->n_planes + row, plane * walk->n_cells + pick,
                                row * walk->n_cells + pick, plane, pick});
    }
  }
}

static void walk_part(const MiPetPart *part, Walk walk) {
  walk.part = part;
  walk.n_bins = mi_pet_part_tof_bins(part);
  walk.n_cells = mi_pet_count_picks(part->scan, part->kind);
  mi_parallel_for(part->n_picks, part->kind == MI_PET_PART_LISTED ? LINE_RUN : CHORD_TILE,
                  walk_bins, &walk);
}

static void walk_over(const MiPetPart *part, MiBuffer *vector, Walk walk) {
  if (!mi_compute_pause(vector->compute) || !(walk.values = mi_buffer_map(vector)))
    return;
  walk_part(part, walk);
  mi_buffer_unmap(vector, walk.values);
}

static MiBuffer *new_vector(const MiPetPart *part, MiCompute *compute, Walk walk) {
  MiBuffer *vector = mi_vector_new(compute, mi_pet_part_values(part));
  walk_over(part, vector, walk);
  return vector;
}

static void fill_bins(const Walk *walk, const Line *line, float value) {
  for (int bin = 0; bin < walk->n_bins; bin++)
    walk->values[line->place * walk->n_bins + bin] = value;
}

// The data's own number for a TOF bin of the projector.
static gsize stored_bin(const Walk *walk, int bin) {
  return walk->part->scan->tof_flip ? walk->n_bins - 1 - bin : bin;
}

static gboolean is_listed(const MiPetPart *part) {
  return part->kind == MI_PET_PART_LISTED;
}

static void visit_data(const Walk *walk, const Line *line) {
  const MiPetScan *scan = walk->part->scan;
  const MiArray *array = is_listed(walk->part) ? scan->line_values
                         : walk->n_bins > 1    ? scan->tof_histogram
                                               : NULL;
  const float *stored = array                   ? array->values
                        : is_listed(walk->part) ? scan->events->weights
                                                : scan->histogram->values;
  for (int bin = 0; bin < walk->n_bins; bin++)
    walk->values[line->place * walk->n_bins + bin] =
        stored[array ? line->source * walk->n_bins + stored_bin(walk, bin) : line->source];
}

// Without time of flight in the model, the TOF bins are added up.
static void visit_sinogram(const Walk *walk, const Line *line) {
  const MiSinogram *sinogram = walk->part->scan->sinogram;
  float *values = walk->values + line->place * walk->n_bins;
  fill_bins(walk, line, 0);
  for (int bin = 0; bin < sinogram->layout.tof_bins; bin++)
    values[walk->n_bins > 1 ? stored_bin(walk, bin) : 0] +=
        sinogram->values[bin * sinogram->n_planes * sinogram->n_cells + line->source];
}

MiBuffer *mi_pet_part_data(const MiPetPart *part, MiCompute *compute) {
  const MiPetScan *scan = part->scan;
  if (part->kind == MI_PET_PART_SINOGRAM)
    return scan->sinogram ? new_vector(part, compute, (Walk){.visit = visit_sinogram}) : NULL;
  gboolean present =
      is_listed(part) ? scan->line_values || scan->events->weights : !!scan->histogram;
  return present ? new_vector(part, compute, (Walk){.visit = visit_data}) : NULL;
}

static gboolean applies(const MiPetPart *part, const MiPetTerm *term) {
  return term->lines || (term->listed && is_listed(part));
}

static float term_value(const Walk *walk, const Line *line, const MiPetTerm *term) {
  const MiPetScan *scan = walk->part->scan;
  if (!term->lines) {
    float value = ((const float *)term->listed->values)[line->source];
    return term->invert && value != 0 ? 1 / value : value;
  }
  if (!is_listed(walk->part))
    return mi_line_value(term->lines, scan->binning, line->plane, line->pick);
  const guint32 *ids = scan->events->pairs + 2 * line->source;
  MiBinPlace place;
  return mi_binning_locate(scan->binning, ids[0], ids[1], &place)
             ? mi_line_value(term->lines, scan->binning, place.ring_pair, place.chord)
             : 0;
}

static gboolean has_ids(const MiPetPart *part) {
  return !is_listed(part) || part->scan->events->pairs;
}

static gboolean is_off(const MiPetPart *part, const Line *line) {
  const MiPetScan *scan = part->scan;
  guint32 ids[2];
  if (!has_ids(part))
    return FALSE;
  if (is_listed(part))
    memcpy(ids, scan->events->pairs + 2 * line->source, sizeof ids);
  else
    mi_binning_ends(scan->binning, line->plane, line->pick, ids);
  return !scan->scanner->active[ids[0]] || !scan->scanner->active[ids[1]];
}

static gboolean has_lines_off(const MiPetPart *part) {
  return has_ids(part) &&
         (part->scan->scanner->mask || part->scan->scanner->layout.ring_gap_period);
}

static void visit_factors(const Walk *walk, const Line *line) {
  const MiPetScan *scan = walk->part->scan;
  float product = 1;
  if (walk->which & MI_CORRECT_NORMALISATION)
    product = is_off(walk->part, line) ? 0
              : applies(walk->part, &scan->normalisation)
                  ? term_value(walk, line, &scan->normalisation)
                  : 1;
  if (walk->which & MI_CORRECT_ATTENUATION)
    product *= term_value(walk, line, &scan->acf);
  fill_bins(walk, line, product);
}

// Takes over `lines`, which may be NULL.
static MiBuffer *for_each_tof_bin(const MiPetPart *part, MiBuffer *lines) {
  if (!lines || mi_pet_part_tof_bins(part) == 1)
    return lines;
  MiBuffer *repeated = mi_vector_new(lines->compute, mi_pet_part_values(part));
  mi_vector_repeat(repeated, lines);
  mi_buffer_unref(lines);
  return repeated;
}

// exp(−∫μ) along each line, by one-ray Siddon on the map's own grid.
static MiBuffer *survival(const MiPetPart *part, MiCompute *compute) {
  const MiPetScan *scan = part->scan;
  const MiGrid *grid = &scan->attenuation->grid;
  MiPetPart plain = *part;
  plain.tof = FALSE;
  MiPetModel siddon = {.kernel = MI_PET_SIDDON, .clip_cylinder = scan->compat};
  g_autoptr(MiOperator) projector = mi_pet_part_projector(&plain, compute, grid, &siddon);
  g_autoptr(MiBuffer) map =
      mi_vector_new_from(compute, scan->attenuation->values, mi_grid_count(grid));
  MiBuffer *lines = mi_vector_new(compute, mi_pet_part_lines(part));
  mi_operator_forward(projector, lines, map);
  mi_vector_exp(lines, -scan->attenuation_per_mm, lines);
  return for_each_tof_bin(part, lines);
}

MiBuffer *mi_pet_part_factors(const MiPetPart *part, MiCorrections which, MiCompute *compute) {
  const MiPetScan *scan = part->scan;
  if (part->kind == MI_PET_PART_SINOGRAM)
    return for_each_tof_bin(
        part, mi_pet_part_over_lines(part, mi_pet_part_factors, which, TRUE, compute));
  gboolean efficiency = applies(part, &scan->normalisation) || has_lines_off(part);
  MiCorrections tabled = which & ((efficiency ? MI_CORRECT_NORMALISATION : 0) |
                                  (applies(part, &scan->acf) ? MI_CORRECT_ATTENUATION : 0));
  MiBuffer *factors =
      tabled ? new_vector(part, compute, (Walk){.visit = visit_factors, .which = tabled}) : NULL;
  if (!scan->attenuation || !(which & MI_CORRECT_ATTENUATION))
    return factors;
  g_autoptr(MiBuffer) surviving = survival(part, compute);
  if (factors)
    mi_vector_multiply(factors, factors, surviving);
  return factors ? factors : g_steal_pointer(&surviving);
}

// Randoms and scatter are counts on a whole line. With time of flight they are spread evenly.
static float background_share(const MiPetPart *part) {
  const MiPetScan *scan = part->scan;
  if (!part->tof || (scan->compat && scan->tof.kind == MI_TOF_CONTINUOUS))
    return 1;
  return (float)(scan->tof.kind == MI_TOF_CONTINUOUS ? 1 / scan->tof_window
                                                     : 1.0 / scan->tof.n_bins);
}

static gboolean has_own_background(const MiPetPart *part) {
  return is_listed(part) && part->scan->events->background && !applies(part, &part->scan->randoms);
}

static void visit_background(const Walk *walk, const Line *line) {
  const MiPetPart *part = walk->part;
  const MiPetScan *scan = part->scan;
  gboolean own = walk->which & MI_CORRECT_RANDOMS && has_own_background(part);
  float sum = 0;
  if (walk->which & MI_CORRECT_RANDOMS && !own)
    sum += term_value(walk, line, &scan->randoms);
  if (walk->which & MI_CORRECT_SCATTER)
    sum += term_value(walk, line, &scan->scatter);
  sum = sum * background_share(part) + (own ? scan->events->background[line->source] : 0);
  // A sinogram's bins hold nothing of the lines that are off.
  fill_bins(walk, line, scan->map && has_lines_off(part) && is_off(part, line) ? 0 : sum);
}

MiBuffer *mi_pet_part_background(const MiPetPart *part, MiCorrections which, MiCompute *compute) {
  const MiPetScan *scan = part->scan;
  which &= (applies(part, &scan->randoms) || has_own_background(part) ? MI_CORRECT_RANDOMS : 0) |
           (applies(part, &scan->scatter) ? MI_CORRECT_SCATTER : 0);
  if (!which)
    return NULL;
  if (part->kind != MI_PET_PART_SINOGRAM)
    return new_vector(part, compute, (Walk){.visit = visit_background, .which = which});
  MiBuffer *sums = mi_pet_part_over_lines(part, mi_pet_part_background, which, FALSE, compute);
  if (sums && part->tof)
    mi_vector_scale(sums, background_share(part), sums);
  return for_each_tof_bin(part, sums);
}

static gsize place_in_whole(const Walk *walk, const Line *line, int bin) {
  return walk->part->kind == MI_PET_PART_SINOGRAM
             ? stored_bin(walk, bin) * walk->part->n_planes * walk->n_cells + line->whole
             : line->whole * walk->n_bins + stored_bin(walk, bin);
}

static void visit_store(const Walk *walk, const Line *line) {
  for (int bin = 0; bin < walk->n_bins; bin++)
    walk->whole[place_in_whole(walk, line, bin)] = walk->values[line->place * walk->n_bins + bin];
}

void mi_pet_part_store(const MiPetPart *part, MiBuffer *values, float *whole) {
  walk_over(part, values, (Walk){.visit = visit_store, .whole = whole});
}

static void visit_places(const Walk *walk, const Line *line) {
  for (int bin = 0; bin < walk->n_bins; bin++)
    walk->places[line->place * walk->n_bins + bin] = place_in_whole(walk, line, bin);
}

guint64 *mi_pet_part_places(const MiPetPart *part) {
  guint64 *places = g_new(guint64, mi_pet_part_values(part));
  walk_part(part, (Walk){.visit = visit_places, .places = places});
  return places;
}
