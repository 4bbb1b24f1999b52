#include "trials.h"

#include "pet/simulate.h"

#include <math.h>

#define HOT_SPOTS 3
#define WATER_PER_MM 0.0096
#define CRYSTAL_SPREAD 0.02

const MiTrialFaultInfo mi_trial_faults[MI_N_TRIAL_FAULTS] = {
    {"No fault", MI_FINDING_STRUCTURAL, MI_PART_NONE},
    {"Dead crystal", MI_FINDING_DEAD, MI_PART_CRYSTAL, 0},
    {"Crystal at 60 %", MI_FINDING_WEAK, MI_PART_CRYSTAL, 0.6},
    {"Crystal at 160 %", MI_FINDING_HOT, MI_PART_CRYSTAL, 1.6},
    {"Block at 80 %", MI_FINDING_WEAK, MI_PART_BLOCK, 0.8},
    {"Swapped blocks", MI_FINDING_SWAPPED, MI_PART_BLOCK},
    {"Reversed block", MI_FINDING_SWAPPED, MI_PART_BLOCK},
    {"Dead block", MI_FINDING_DEAD, MI_PART_BLOCK, 0},
    {"Ring at 80 %", MI_FINDING_WEAK, MI_PART_RING, 0.8},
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

MiDamage *mi_trial_damage(const MiScanner *scanner, MiTrialFault fault, MiRandom *random) {
  MiBlock block = any_block(scanner, random), other = block;
  while (other.index == block.index)
    other = any_block(scanner, random);
  guint32 crystal = 0;
  do
    crystal = mi_random_below(random, scanner->n_detectors);
  while (!scanner->active[crystal]);

  MiDamage *damage = mi_damage_new(scanner);
  float efficiency = mi_trial_faults[fault].efficiency;
  MiPart part = mi_trial_faults[fault].part;
  if (mi_trial_faults[fault].kind == MI_FINDING_SWAPPED)
    mi_damage_swap_blocks(damage, block, fault == MI_TRIAL_SWAPPED_BLOCKS ? other : block);
  else if (part == MI_PART_CRYSTAL)
    damage->efficiency[crystal] = efficiency;
  else if (part == MI_PART_BLOCK)
    mi_damage_scale_block(damage, block, efficiency);
  MiBlock in_ring = {0, mi_scanner_detector(scanner, crystal).ring, 1};
  for (;
       part == MI_PART_RING && in_ring.index * scanner->block_positions < scanner->layout.per_ring;
       in_ring.index++)
    mi_damage_scale_block(damage, in_ring, efficiency);
  return damage;
}

gboolean mi_trial_judge(const MiFindings *findings, const MiDamage *damage, MiTrialFault fault,
                        GString *complaint) {
  g_autoptr(GArray) damaged = g_array_new(FALSE, FALSE, sizeof(guint32));
  for (guint32 id = 0; id < damage->scanner->n_detectors; id++)
    if (damage->scanner->active[id] && (damage->efficiency[id] != 1 || damage->wiring[id] != id))
      g_array_append_val(damaged, id);
  g_autofree char *wanted = mi_ids_describe(damaged);
  gboolean right = findings->n_faults == (fault != MI_TRIAL_CLEAN);
  g_string_append_printf(complaint, "%s %.40s", mi_trial_faults[fault].name, wanted);
  for (guint i = 0; i < findings->n_faults; i++) {
    const MiFinding *finding = findings->list->pdata[i];
    g_autofree char *found = mi_ids_describe(finding->detectors);
    right = right && finding->kind == mi_trial_faults[fault].kind && g_str_equal(found, wanted);
    g_string_append_printf(complaint, "\n  %s. %s", finding->title, finding->message);
  }
  return right;
}

gboolean mi_trial_run(MiBinning *binning, const MiHistogram *expected, MiTrialFault fault,
                      guint64 seed, GString *complaint) {
  const MiScanner *scanner = binning->scanner;
  MiRandom random = mi_random_new(seed, 1 + fault);
  g_autoptr(MiDamage) damage = mi_trial_damage(scanner, fault, &random);
  MiDamage uneven = *damage;
  g_autofree float *efficiency = uneven.efficiency = g_new(float, scanner->n_detectors);
  // In every other trial the sound crystals differ a little, as real ones do.
  for (guint32 id = 0; id < scanner->n_detectors; id++)
    efficiency[id] =
        damage->efficiency[id] * (seed % 2 ? 1 + CRYSTAL_SPREAD * mi_random_normal(&random) : 1);
  g_autoptr(MiHistogram) histogram =
      mi_damage_record(&uneven, expected, binning, mi_random_bits(&random), NULL);
  g_autoptr(MiFindings) findings = mi_trial_findings(histogram, binning);
  g_string_printf(complaint, "%s, seed %" G_GUINT64_FORMAT ": ", scanner->name, seed);
  return mi_trial_judge(findings, damage, fault, complaint);
}
