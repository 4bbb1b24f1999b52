#include "pet/inspect/compare.h"

#include <math.h>

const MiChoice mi_comparison_choices[] = {
    {"none", N_("No comparison")},
    {"ring-difference", N_("+d against −d")},
    {"radial-mirror", N_("Radial mirror")},
    {"axial-mirror", N_("Axial mirror")},
    {"view-parity", N_("Odd against even φ")},
    {"block-rotation", N_("Turned by one block")},
    {"layers", N_("Layers (0,1) against (1,0)")},
    {"image", N_("Against the image")},
    {"file", N_("Against another file")},
    {NULL},
};

const MiChoice mi_measure_choices[] = {
    {"z-score", N_("z-score")},
    {"difference", N_("Difference")},
    {"ratio", N_("Ratio")},
    {NULL},
};

gboolean mi_comparison_applies(MiComparison comparison, const MiCounts *counts) {
  const MiScannerLayout *layout = &counts->binning->scanner->layout;
  switch (comparison) {
  case MI_COMPARE_RING_DIFFERENCE:
    return layout->max_ring_difference > 0;
  case MI_COMPARE_AXIAL_MIRROR:
    return layout->rings > 1;
  case MI_COMPARE_LAYERS:
    return layout->layers > 1;
  case MI_COMPARE_BLOCK_ROTATION:
  case MI_COMPARE_MODEL:
  case MI_COMPARE_FILE:
    return !counts->free_ends;
  default:
    return TRUE;
  }
}

const char *mi_comparison_help(MiComparison comparison) {
  static const char *const help[MI_N_COMPARISONS] = {
      N_("Each point of the sinogram is a line between two detectors. Click the Michelogram to "
         "choose their rings."),
      N_("Each line against the one with its two rings exchanged. An object that changes along "
         "the axis gives smooth patterns; a faulty crystal gives a sharp trace."),
      N_("Each line against the parallel one on the other side of the centre. An off-centre "
         "object gives broad lobes; faulty detectors give sharp traces."),
      N_("Each line against its mirror image in the scanner’s middle plane."),
      N_("Odd views against their neighbours in the even views. An object cancels, but for its "
         "edges; a fault in the binning does not."),
      N_("Each line against the same line turned by one block, which cancels the pattern within "
         "blocks."),
      N_("Each line from an inner to an outer layer against the line from the outer to the inner."),
      N_("The counts against those that the image on show predicts. An object cancels; what the "
         "model lacks remains."),
      N_("The counts against those of “%s”, scaled to the same total."),
  };
  return help[comparison];
}

// Adds the ray between the two positions. FALSE where the scanner does not measure it.
static gboolean add_ray(MiCounterparts *found, const MiBinning *binning, MiDetector from,
                        MiDetector to) {
  int n = binning->scanner->layout.per_ring;
  from.position = (from.position + n) % n;
  to.position = (to.position + n) % n;
  gssize ray = mi_ray_between(binning, from, to);
  if (ray < 0 || !mi_binning_chord_measured(binning, ray / 2) ||
      binning->chord_flags[ray / 2] & MI_CHORD_FILLER)
    return FALSE;
  found->rays[found->count++] = ray;
  return TRUE;
}

static MiDetector moved(MiDetector detector, int positions) {
  detector.position += positions;
  return detector;
}

MiCounterparts mi_counterparts(const MiBinning *binning, MiComparison comparison, gsize ray) {
  MiDetector from = mi_ray_end(binning, ray, 0), to = mi_ray_end(binning, ray, 1);
  int n = binning->scanner->layout.per_ring, block = binning->scanner->block_positions;
  int across = to.position - from.position;
  MiCounterparts found = {.leads = TRUE};
  switch (comparison) {
  case MI_COMPARE_RADIAL_MIRROR:
    found.leads = (across + n) % n < n / 2;
    add_ray(&found, binning, moved(from, across + n / 2), moved(to, n / 2 - across));
    break;
  case MI_COMPARE_VIEW_PARITY:
    found.leads = ray / 2 / binning->n_radial % 2;
    if (!add_ray(&found, binning, from, moved(to, -1)) ||
        !add_ray(&found, binning, from, moved(to, 1)))
      found.count = 0;
    break;
  case MI_COMPARE_BLOCK_ROTATION:
    found.leads = from.position / block % 2 == 0;
    add_ray(&found, binning, moved(from, block), moved(to, block));
    break;
  case MI_COMPARE_LAYERS:
    found.leads = from.layer < to.layer;
    if (from.layer != to.layer)
      add_ray(&found, binning, (MiDetector){from.position, 0, to.layer},
              (MiDetector){to.position, 0, from.layer});
    break;
  default:
    found.rays[found.count++] = ray;
  }
  return found;
}

void mi_counterpart_rings(const MiScanner *scanner, MiComparison comparison, int rings[2]) {
  int from = rings[0], to = rings[1];
  if (comparison == MI_COMPARE_RING_DIFFERENCE) {
    rings[0] = to;
    rings[1] = from;
  } else if (comparison == MI_COMPARE_AXIAL_MIRROR) {
    rings[0] = scanner->layout.rings - 1 - from;
    rings[1] = scanner->layout.rings - 1 - to;
  }
}

double mi_measure(MiMeasure measure, MiSide first, MiSide second) {
  double a = first.factor * first.sum, b = second.factor * second.sum;
  if (measure == MI_MEASURE_DIFFERENCE)
    return a - b;
  if (measure == MI_MEASURE_RATIO)
    return b != 0 ? a / b : NAN;
  // The variance of a − b if both have the same mean, from the best estimate of that mean. A count
  // where a model expects none would otherwise be infinitely surprising.
  double unit_a = first.factor * first.quantum, unit_b = second.factor * second.quantum;
  double variance = unit_b > 0 ? a * unit_b + b * unit_a : unit_a * fmax(b, a / 10);
  return variance > 0 ? (a - b) / sqrt(variance) : 0;
}
