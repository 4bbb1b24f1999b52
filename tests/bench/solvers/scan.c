#include "scan.h"

#include "base/units.h"
#include "operators/pet/projector.h"
#include "pet/simulate.h"

#include <math.h>

#define RANDOMS_FRACTION 0.2

static const MiPetModel model = {.kernel = MI_PET_JOSEPH};

static MiBinning *make_binning(void) {
  static const MiScannerLayout layout = {
      .per_ring = 448,
      .rings = 8,
      .layers = 1,
      .max_ring_difference = 7,
      .min_separation = 140,
      .axial_length = SCAN_LENGTH,
      .radius = SCAN_RADIUS,
      .crystal_width = 4.2,
      .crystal_height = 6,
      .crystal_depth = 10,
  };
  g_autoptr(GError) error = NULL;
  g_autoptr(MiScanner) scanner = mi_scanner_new("Ring", &layout, NULL, NULL, &error);
  MiBinning *binning = scanner ? mi_binning_new(scanner, &error) : NULL;
  g_assert_no_error(error);
  return binning;
}

static float survival(const MiPetPhantom *phantom, const MiScanner *scanner, const guint32 ids[2]) {
  double ends[2][3];
  for (int end = 0; end < 2; end++)
    for (int axis = 0; axis < 3; axis++)
      ends[end][axis] = mi_scanner_position(scanner, ids[end])[axis];
  return exp(-mi_phantom_integral(&phantom->attenuation, ends[0], ends[1]));
}

// Of one subset.
static MiBuffer *make_sensitivity(MiCompute *compute, const MiPetPhantom *phantom,
                                  const MiBinning *binning) {
  const MiScanner *scanner = binning->scanner;
  MiRingLines lines = {scanner->positions,   scanner->n_detectors, scanner->layout.per_ring,
                       binning->chords,      binning->n_chords,    binning->ring_pairs,
                       binning->n_ring_pairs};
  g_autoptr(MiOperator) op = mi_pet_rings_new(compute, &SCAN_GRID, &model, &lines);
  g_autofree float *factors = g_new0(float, binning->n_bins);
  for (gsize line = 0; line < binning->n_bins; line++) {
    guint32 ids[2];
    if (mi_binning_usable_ends(binning, line % binning->n_ring_pairs, line / binning->n_ring_pairs,
                               ids))
      factors[line] = survival(phantom, scanner, ids) / SCAN_SUBSETS;
  }
  g_autoptr(MiBuffer) data = mi_vector_new_from(compute, factors, binning->n_bins);
  MiBuffer *sensitivity = mi_vector_new(compute, op->domain_length);
  mi_operator_adjoint(op, sensitivity, data);
  return sensitivity;
}

// Events come in random order, so each run of them is a subset. Dividing the background by an
// event's attenuation factor has the effect of multiplying its line by it.
static MiSubset make_subset(MiCompute *compute, const MiPetPhantom *phantom,
                            const MiScanner *scanner, const MiEvents *events, double tof_fwhm,
                            guint subset) {
  gsize count = events->count / SCAN_SUBSETS, first = subset * count;
  MiLines lines = {count, .pairs = events->pairs + 2 * first, .detectors = scanner->positions,
                   .n_detectors = scanner->n_detectors};
  g_autofree float *background = g_new(float, count);
  g_autofree float *offsets = g_new(float, count);
  for (gsize i = 0; i < count; i++) {
    background[i] = events->background[first + i] / survival(phantom, scanner, lines.pairs + 2 * i);
    offsets[i] = tof_fwhm > 0 ? mi_tof_ps_to_mm(events->tof[first + i]) : 0;
  }
  if (tof_fwhm > 0)
    lines.tof = (MiTof){MI_TOF_CONTINUOUS, mi_tof_ps_to_mm(tof_fwhm) / MI_FWHM_PER_SIGMA, .cut = 3,
                        .offsets = offsets};
  return (MiSubset){mi_pet_lines_new(compute, &SCAN_GRID, &model, &lines),
                    .background = mi_vector_new_from(compute, background, count)};
}

MiProblem *simulate_scan(MiCompute *compute, const MiPetPhantom *phantom, double counts,
                         double tof_fwhm) {
  g_autoptr(MiBinning) binning = make_binning();
  MiSimulation simulation = {&phantom->activity,   &phantom->attenuation,
                             .counts = counts,     .randoms_fraction = RANDOMS_FRACTION,
                             .tof_fwhm = tof_fwhm, .seed = 1};
  g_autoptr(GError) error = NULL;
  g_autoptr(MiEvents) events = mi_simulate_events(&simulation, binning, NULL, NULL, &error);
  g_assert_no_error(error);
  g_autoptr(MiBuffer) sensitivity = make_sensitivity(compute, phantom, binning);
  MiProblem *problem = mi_problem_new(compute, MI_NOISE_POISSON, &SCAN_GRID, SCAN_SUBSETS);
  for (guint m = 0; m < SCAN_SUBSETS; m++) {
    problem->subsets[m] = make_subset(compute, phantom, binning->scanner, events, tof_fwhm, m);
    problem->subsets[m].sensitivity = mi_buffer_ref(sensitivity);
  }
  return problem;
}
