#include "trials.h"

#include "pet/simulate.h"

#include <math.h>

#define HOT_SPOTS 3
#define WATER_PER_MM 0.0096
#define CRYSTAL_SPREAD 0.02

const char *const mi_trial_fault_names[MI_N_TRIAL_FAULTS] = {
    "No fault",       "Dead crystal",   "Crystal at 60 %", "Crystal at 160 %", "Block at 80 %",
    "Swapped blocks", "Reversed block", "Dead block",      "Ring at 80 %",
};

static const struct {
  const char *name;
  MiScannerLayout layout;
} scanners[MI_N_TRIAL_SCANNERS] = {
    {"72 × 8, flat blocks", {72, 8, 1, 7, 18, 6, 52, 96, 8.3, 6.3, 10}},
    {"48 × 6 × 2 layers, gaps", {48, 6, 2, 5, 12, 6, 38, 74, 8.9, 5.4, 7}},
    {"144 × 16, gap positions", {144, 16, 1, 12, 36, 1, 64, 95, 4, 4, 10, 8, 9}},
    {"96 × 8 × 2 layers", {96, 8, 2, 7, 25, 8, 40, 80, 4.8, 4.8, 6, 4}},
};

MiBinning *mi_trial_binning(MiTrialScanner which) {
  g_autoptr(GError) error = NULL;
  g_autoptr(MiScanner) scanner =
      mi_scanner_new(scanners[which].name, &scanners[which].layout, NULL, NULL, &error);
  g_assert_no_error(error);
  MiBinning *binning = mi_binning_new(scanner, &error);
  g_assert_no_error(error);
  return binning;
}

MiHistogram *mi_trial_object(const MiBinning *binning, double counts_per_detector, guint64 seed) {
  const MiScanner *scanner = binning->scanner;
  MiRandom random = mi_random_new(seed, 0);
  double field = mi_scanner_field_radius(scanner), length = scanner->layout.axial_length;
  double radius = field * mi_random_between(&random, 0.35, 0.7);
  double shift = (field - radius) * mi_random_between(&random, 0.3, 0.95);
  double towards = mi_random_between(&random, 0, 2 * G_PI);
  MiSolid body = {
      MI_SOLID_CYLINDER,
      1,
      {shift * cos(towards), shift * sin(towards), length * mi_random_between(&random, -0.1, 0.1)},
      {radius, radius * mi_random_between(&random, 0.6, 1),
       length * mi_random_between(&random, 0.3, 0.6)},
      mi_random_between(&random, 0, G_PI)};
  MiSolid solids[1 + HOT_SPOTS] = {body}, water = body;
  water.value = WATER_PER_MM;
  for (int spot = 1; spot <= HOT_SPOTS; spot++) {
    solids[spot] = (MiSolid){MI_SOLID_ELLIPSOID, mi_random_between(&random, 3, 9)};
    double size = radius * mi_random_between(&random, 0.12, 0.3);
    for (int axis = 0; axis < 3; axis++) {
      solids[spot].centre[axis] =
          body.centre[axis] + body.half_size[axis] * mi_random_between(&random, -0.5, 0.5);
      solids[spot].half_size[axis] = size;
    }
  }
  guint32 crystals = 0;
  for (guint32 id = 0; id < scanner->n_detectors; id++)
    crystals += scanner->active[id];
  MiSimulation simulation = {
      .activity = &(MiPhantom){solids, G_N_ELEMENTS(solids)},
      .attenuation = &(MiPhantom){&water, 1},
      .counts = counts_per_detector * crystals / 2,
      .randoms_fraction = mi_random_between(&random, 0.05, 0.3),
      .noiseless = TRUE,
  };
  g_autoptr(GError) error = NULL;
  MiHistogram *expected = mi_simulate_histogram(&simulation, binning, NULL, NULL, &error);
  g_assert_no_error(error);
  return expected;
}

MiFindings *mi_trial_findings(MiHistogram *histogram, MiBinning *binning) {
  g_autoptr(GError) error = NULL;
  g_autoptr(MiCounts) counts = mi_counts_from_histogram(histogram, binning);
  MiFindings *findings = mi_findings_new(counts, NULL, &error);
  g_assert_no_error(error);
  return findings;
}

// Of the scanner's own length, where it has one, and otherwise of all rings.
static MiBlock any_block(const MiScanner *scanner, MiRandom *random) {
  int rings = scanner->layout.rings_per_block ? scanner->block_rings : scanner->layout.rings;
  int index = mi_random_below(random, scanner->layout.per_ring / scanner->block_positions);
  return (MiBlock){index, rings * (int)mi_random_below(random, scanner->layout.rings / rings),
                   rings};
}

static MiFindingKind inject(MiDamage *damage, MiTrialFault fault, MiRandom *random) {
  const MiScanner *scanner = damage->scanner;
  MiBlock block = any_block(scanner, random), other = block;
  while (other.index == block.index)
    other = any_block(scanner, random);
  guint32 crystal = 0;
  do
    crystal = mi_random_below(random, scanner->n_detectors);
  while (!scanner->active[crystal]);

  switch (fault) {
  case MI_TRIAL_DEAD_CRYSTAL:
    damage->efficiency[crystal] = 0;
    return MI_FINDING_DEAD;
  case MI_TRIAL_WEAK_CRYSTAL:
    damage->efficiency[crystal] = 0.6;
    return MI_FINDING_WEAK;
  case MI_TRIAL_HOT_CRYSTAL:
    damage->efficiency[crystal] = 1.6;
    return MI_FINDING_HOT;
  case MI_TRIAL_WEAK_BLOCK:
    mi_damage_scale_block(damage, block, 0.8);
    return MI_FINDING_WEAK;
  case MI_TRIAL_DEAD_BLOCK:
    mi_damage_scale_block(damage, block, 0);
    return MI_FINDING_DEAD;
  case MI_TRIAL_SWAPPED_BLOCKS:
  case MI_TRIAL_REVERSED_BLOCK:
    mi_damage_swap_blocks(damage, block, fault == MI_TRIAL_SWAPPED_BLOCKS ? other : block);
    return MI_FINDING_SWAPPED;
  case MI_TRIAL_WEAK_RING:
    block = (MiBlock){0, mi_scanner_detector(scanner, crystal).ring, 1};
    for (; block.index * scanner->block_positions < scanner->layout.per_ring; block.index++)
      mi_damage_scale_block(damage, block, 0.8);
    return MI_FINDING_WEAK;
  default:
    return MI_FINDING_STRUCTURAL;
  }
}

gboolean mi_trial_run(MiBinning *binning, const MiHistogram *expected, MiTrialFault fault,
                      guint64 seed, GString *complaint) {
  const MiScanner *scanner = binning->scanner;
  MiRandom random = mi_random_new(seed, 1 + fault);
  g_autoptr(MiDamage) damage = mi_damage_new(scanner);
  MiFindingKind kind = inject(damage, fault, &random);
  g_autoptr(GArray) damaged = g_array_new(FALSE, FALSE, sizeof(guint32));
  for (guint32 id = 0; id < scanner->n_detectors; id++) {
    if (scanner->active[id] && (damage->efficiency[id] != 1 || damage->wiring[id] != id))
      g_array_append_val(damaged, id);
    // In every other trial the sound crystals differ a little, as real ones do.
    if (seed % 2)
      damage->efficiency[id] *= 1 + CRYSTAL_SPREAD * mi_random_normal(&random);
  }
  g_autoptr(MiHistogram) histogram =
      mi_damage_record(damage, expected, binning, mi_random_bits(&random), NULL);
  g_autoptr(MiFindings) findings = mi_trial_findings(histogram, binning);

  g_autofree char *wanted = mi_ids_describe(damaged);
  gboolean right = findings->n_faults == (fault != MI_TRIAL_CLEAN);
  g_string_printf(complaint, "%s, seed %" G_GUINT64_FORMAT ": %s %.40s", scanner->name, seed,
                  mi_trial_fault_names[fault], wanted);
  for (guint i = 0; i < findings->n_faults; i++) {
    const MiFinding *finding = findings->list->pdata[i];
    g_autofree char *found = mi_ids_describe(finding->detectors);
    right = right && finding->kind == kind && g_str_equal(found, wanted);
    g_string_append_printf(complaint, "\n  %s. %s", finding->title, finding->message);
  }
  return right;
}
