// What a PET reconstruction holds in memory. It follows prepare.c.
#include "operators/plain/rows.h"
#include "study/estimate.h"
#include "study/pet/load.h"
#include "study/pet/work.h"

#include <glib/gstdio.h>
#include <math.h>

// A line's number in its part, its subset, and its copies on the way to a projector.
#define BYTES_TO_DEAL_A_LINE 6
#define BYTES_TO_HAND_OVER_A_LINE 12

static double event_bytes(const MiEvents *events) {
  double total = 0;
  for (; events; events = events->delayeds)
    total += (double)events->count *
             (4 * (!!events->times + !!events->tof + !!events->background + !!events->weights) +
              8 * !!events->pairs + 24 * !!events->ends + 2 * !!events->depths + !!events->labels);
  return total;
}

static double array_bytes(const MiArray *array) {
  return array ? sizeof(float) * (double)array->count : 0;
}

static double image_bytes(const MiImage *image) {
  return image ? sizeof(float) * (double)mi_grid_count(&image->grid) : 0;
}

// The file stays in the cache beside a smaller estimate that was made from it.
static double term_bytes(const MiPetScan *scan, const MiPetTerm *term, const MiSetting *setting) {
  const char *path = mi_settings_path(scan->parent.settings, setting);
  GStatBuf status = {0};
  double file = path && g_stat(path, &status) == 0 ? (double)status.st_size : 0;
  double own = (double)mi_line_values_bytes(term->lines) + array_bytes(term->listed);
  return own < file / 2 ? own + file : own;
}

static double bytes_as_read(const MiPetScan *scan) {
  double floats = scan->histogram ? (double)scan->histogram->count : 0;
  floats += scan->sinogram ? (double)scan->sinogram->count : 0;
  for (int part = 0; scan->file && part < MI_N_PARTS; part++) {
    const MiSinogram *read = *mi_pet_data_part(scan->file->data, part);
    floats += read && read != scan->sinogram ? (double)read->count : 0;
  }
  const MiArray *arrays[] = {scan->tof_histogram, scan->line_values, scan->tof_bins,
                             scan->tof_fwhms, scan->tof_offsets};
  double total = sizeof(float) * floats + event_bytes(scan->events) +
                 image_bytes(scan->attenuation) + image_bytes(scan->sensitivity);
  for (gsize i = 0; i < G_N_ELEMENTS(arrays); i++)
    total += array_bytes(arrays[i]);
  return total + term_bytes(scan, &scan->acf, &mi_pet_acf) +
         term_bytes(scan, &scan->normalisation, &mi_pet_normalisation) +
         term_bytes(scan, &scan->randoms, &mi_pet_randoms) +
         term_bytes(scan, &scan->scatter, &mi_pet_scatter);
}

static MiPetMemory listed_projector(const MiPetScan *scan, const MiDevice *device, gsize count,
                                    gboolean tof) {
  // Only which arrays there are matters.
  static const float some[1];
  const MiEvents *events = scan->events;
  MiLines lines = {count, events->ends || events->depths ? some : NULL, events->pairs,
                   .n_detectors = scan->scanner ? scan->scanner->n_detectors : 0, .tof = scan->tof};
  lines.tof.sigmas = scan->tof_fwhms ? some : NULL;
  lines.tof.offsets = scan->tof.kind == MI_TOF_CONTINUOUS || scan->tof_offsets ? some : NULL;
  if (!tof)
    lines.tof = (MiTof){MI_TOF_NONE};
  if (device != mi_device_plain())
    return mi_pet_lines_memory(device, mi_settings_choice(scan->parent.settings, &mi_setting_shape),
                               &scan->parent.grid, &scan->model, &lines);
  gsize floats = (lines.ends ? 6 : 2) + !!lines.tof.sigmas + !!lines.tof.offsets;
  return (MiPetMemory){count * floats * sizeof(float), 0,
                       mi_row_operator_bytes(mi_grid_count(&scan->parent.grid))};
}

// For about so many lines of the scanner.
static MiPetMemory ring_projector(const MiPetScan *scan, const MiDevice *device, double count) {
  if (device == mi_device_plain())
    return (MiPetMemory){.passing = mi_row_operator_bytes(mi_grid_count(&scan->parent.grid))};
  const MiBinning *binning = scan->binning;
  MiRingLines lines = {
      .n_detectors = scan->scanner->n_detectors,
      .ring_stride = scan->scanner->layout.per_ring,
      .n_chords = (gsize)ceil(count / (double)binning->n_ring_pairs),
      .n_ring_pairs = binning->n_ring_pairs,
      .tof = scan->tof.kind == MI_TOF_SINOGRAM ? scan->tof : (MiTof){MI_TOF_NONE},
  };
  return mi_pet_rings_memory(device, mi_settings_choice(scan->parent.settings, &mi_setting_shape),
                             &scan->parent.grid, &scan->model, &lines);
}

static gboolean has_factors(const MiPetScan *scan) {
  return scan->attenuation || mi_pet_term_is_set(&scan->acf) ||
         mi_pet_term_is_set(&scan->normalisation) ||
         (scan->scanner && (scan->scanner->mask || scan->scanner->layout.ring_gap_period));
}

static int count_data_vectors(const MiPetScan *scan) {
  const MiEvents *listed = mi_pet_scan_is_listed(scan) ? scan->events : NULL;
  gboolean counts = !listed || listed->weights || scan->line_values || scan->precorrected;
  gboolean background =
      (~scan->precorrected & MI_CORRECT_RANDOMS &&
       (mi_pet_term_is_set(&scan->randoms) || (listed && listed->background))) ||
      (~scan->precorrected & MI_CORRECT_SCATTER && mi_pet_term_is_set(&scan->scatter));
  gboolean scaled = scan->scale != 1 || scan->parent.frames;
  return counts + background + has_factors(scan) + scaled;
}

// Lines are projected in pieces, with their factors, into an image that is added to the sum.
static void add_listed(MiNeeds *needs, const MiPetScan *scan, const MiDevice *device,
                       double lines) {
  gsize subset = (gsize)(lines / needs->n_subsets);
  MiPetMemory own = listed_projector(scan, device, subset, TRUE);
  MiPetMemory through_map =
      scan->attenuation ? listed_projector(scan, device, subset, FALSE) : (MiPetMemory){0};
  MiPetMemory rings = {0};
  double piece = 0;
  if (scan->binning && !scan->sensitivity) {
    double shares = mi_pet_subsets_share_sensitivity(scan) ? 1 : needs->n_subsets;
    piece = fmin((double)scan->binning->n_bins / shares, MI_PET_PIECE_VALUES);
    rings = ring_projector(scan, device, piece);
  }
  double summing = mi_device_vector_bytes(device, piece + (double)needs->unknowns) +
                   (double)(rings.held + rings.passing);
  double sorting = (double)(MAX(own.passing, through_map.held + through_map.passing) +
                            BYTES_TO_HAND_OVER_A_LINE * subset);
  needs->problem += (double)own.held * needs->n_subsets + (double)MAX(own.shared, rings.shared);
  needs->preparing = BYTES_TO_DEAL_A_LINE * lines + fmax(summing, sorting);
  needs->updating = (double)own.passing;
}

// The lines of a sinogram's bins are worked out a piece at a time, and its ratios in a step of
// their own.
static void add_binned(MiNeeds *needs, const MiPetScan *scan, const MiDevice *device,
                       int tof_bins) {
  double lines = (double)scan->binning->n_bins / needs->n_subsets;
  double subset = (double)needs->values / needs->n_subsets;
  MiPetMemory own = ring_projector(scan, device, lines);
  double summing =
      scan->map ? fmin(lines * tof_bins, MI_PET_PIECE_VALUES) + 2 * subset + (double)needs->unknowns
                : 0;
  needs->problem += (double)own.held * needs->n_subsets + (double)own.shared;
  needs->updating = (double)own.passing + mi_device_vector_bytes(device, summing);
  needs->preparing = needs->updating + mi_device_vector_bytes(device, subset);
}

static void add_subsets(MiNeeds *needs, const MiPetScan *scan, const MiDevice *device) {
  const GArray *frames = scan->parent.frames;
  gboolean listed = mi_pet_scan_is_listed(scan);
  int tof_bins = scan->tof.kind == MI_TOF_SINOGRAM ? scan->tof.n_bins : 1;
  double events = scan->events ? (double)mi_pet_count_frame_events(scan).most : 0;
  double lines = listed      ? events
                 : scan->map ? (double)scan->map->n_planes * (double)scan->map->n_cells
                             : (double)scan->binning->n_bins;
  needs->values = (gsize)(lines * tof_bins);
  // A frame has its own events and sinogram, and keeps the sensitivity unscaled for the next.
  if (frames)
    needs->scan += event_bytes(scan->events) * events / (double)MAX(scan->events->count, 1) +
                   (scan->map ? sizeof(float) * (double)needs->values : 0);
  double sensitivities =
      (mi_pet_subsets_share_sensitivity(scan) ? 1 : needs->n_subsets) * (frames ? 2 : 1);
  needs->problem = mi_device_vector_bytes(device, count_data_vectors(scan) * (double)needs->values +
                                                      sensitivities * (double)needs->unknowns);
  if (listed)
    add_listed(needs, scan, device, lines);
  else
    add_binned(needs, scan, device, tof_bins);
  if (scan->psf || mi_settings_number(scan->parent.settings, &mi_pet_psf_fwhm) > 0)
    needs->updating += mi_device_vector_bytes(device, 3 * (double)needs->unknowns);
}

// Each slice has its counts on the chords, and a sinogram of about as many values.
static void add_inverse(MiNeeds *needs, const MiPetScan *scan, const MiDevice *device) {
  double rebinned =
      scan->binning ? (double)scan->binning->n_chords * scan->parent.grid.size[MI_Z] : 0;
  needs->problem = mi_device_vector_bytes(device, rebinned);
  needs->preparing = sizeof(float) * rebinned;
}

void mi_pet_estimate_memory(MiPetScan *scan) {
  MiScan *parent = &scan->parent;
  const MiDevice *device = mi_scan_device(parent);
  MiNeeds needs = {
      .scan = bytes_as_read(scan),
      .unknowns = mi_grid_count(&parent->grid),
      .n_subsets = mi_settings_integer(parent->settings, &mi_setting_subsets),
  };
  if (mi_algorithm_chosen(parent->settings, MI_NOISE_POISSON)->analytic)
    add_inverse(&needs, scan, device);
  else if (scan->binning || scan->events)
    add_subsets(&needs, scan, device);
  mi_scan_set_memory(parent, &needs);
}
