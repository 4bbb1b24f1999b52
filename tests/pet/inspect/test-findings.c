#include "io/pet/data.h"
#include "io/pet/scanner-file.h"
#include "trials.h"

#include <math.h>

#define TRIALS 6

static void test_trials(void) {
  guint right[MI_N_TRIAL_FAULTS] = {0};
  g_autoptr(GString) complaint = g_string_new(NULL);
  for (int which = 0; which < MI_N_TRIAL_SCANNERS; which++) {
    g_autoptr(MiBinning) binning = mi_trial_binning(which);
    for (guint64 seed = 0; seed < TRIALS; seed++) {
      g_autoptr(MiHistogram) expected = mi_trial_object(binning, 5000, seed);
      for (int fault = 0; fault < MI_N_TRIAL_FAULTS; fault++)
        if (mi_trial_run(binning, expected, fault, seed, complaint))
          right[fault]++;
        else
          g_test_message("%s", complaint->str);
    }
  }
  for (int fault = 0; fault < MI_N_TRIAL_FAULTS; fault++)
    g_assert_cmpfloat(right[fault], >=, 0.95 * TRIALS * MI_N_TRIAL_SCANNERS);
}

// With many counts, the error of the method would be significant; with few, noise is not normal.
static void test_clean_at_any_count(void) {
  g_autoptr(GString) complaint = g_string_new(NULL);
  for (int which = 0; which < MI_N_TRIAL_SCANNERS; which++) {
    g_autoptr(MiBinning) binning = mi_trial_binning(which);
    static const double levels[] = {1e-6, 0.5, 30, 1e7};
    for (gsize i = 0; i < G_N_ELEMENTS(levels); i++) {
      g_autoptr(MiHistogram) expected = mi_trial_object(binning, levels[i], i);
      if (!mi_trial_run(binning, expected, MI_TRIAL_CLEAN, i, complaint))
        g_test_fail_printf("%s", complaint->str);
    }
  }
}

static const MiFinding *find(const MiFindings *findings, MiFindingKind kind, const char *words) {
  for (guint i = 0; i < findings->list->len; i++) {
    const MiFinding *finding = findings->list->pdata[i];
    if (finding->kind == kind && strstr(finding->title, words))
      return finding;
  }
  g_autoptr(GString) titles = g_string_new(NULL);
  for (guint i = 0; i < findings->list->len; i++)
    g_string_append_printf(titles, "\n%s", ((MiFinding *)findings->list->pdata[i])->title);
  g_error("no finding “%s” among:%s", words, titles->str);
}

static MiHistogram *record_many_faults(const MiBinning *binning) {
  const MiScanner *scanner = binning->scanner;
  g_autoptr(MiHistogram) expected = mi_trial_object(binning, 5000, 2);
  g_autoptr(MiDamage) damage = mi_damage_new(scanner);
  damage->efficiency[mi_scanner_id(scanner, 11, 9, 0)] = 0;
  damage->efficiency[mi_scanner_id(scanner, 30, 6, 0)] = 0.6;
  damage->efficiency[mi_scanner_id(scanner, 50, 8, 0)] = 1.6;
  mi_damage_scale_block(damage, (MiBlock){7, 8, 8}, 0.8);
  mi_damage_swap_blocks(damage, (MiBlock){12, 0, 8}, (MiBlock){13, 0, 8});
  for (int block = 0; block < 16; block++)
    mi_damage_scale_block(damage, (MiBlock){block, 4, 1}, 0);
  return mi_damage_record(damage, expected, binning, 1, NULL);
}

static void test_many_faults_at_any_scale(void) {
  g_autoptr(MiBinning) binning = mi_trial_binning(MI_TRIAL_GAPS);
  static const float scales[] = {1, 1e-6, 1000, 0.37};
  for (gsize i = 0; i < G_N_ELEMENTS(scales); i++) {
    g_autoptr(MiHistogram) histogram = record_many_faults(binning);
    for (gsize bin = 0; bin < histogram->count; bin++)
      histogram->values[bin] *= scales[i];
    g_autoptr(MiFindings) findings = mi_trial_findings(histogram, binning);
    find(findings, MI_FINDING_DEAD, "position 11, ring 9");
    find(findings, MI_FINDING_SWAPPED, "blocks 12 and 13 in rings 0–7");
    g_assert_cmpfloat_with_epsilon(
        find(findings, MI_FINDING_WEAK, "position 30, ring 6")->efficiency, 0.6, 0.06);
    g_assert_cmpfloat_with_epsilon(
        find(findings, MI_FINDING_HOT, "position 50, ring 8")->efficiency, 1.6, 0.12);
    g_assert_cmpfloat_with_epsilon(
        find(findings, MI_FINDING_WEAK, "block 7 in rings 8–15")->efficiency, 0.8, 0.03);
    g_assert_true(findings->list->pdata[0] == find(findings, MI_FINDING_DEAD, "ring 4") ||
                  findings->list->pdata[1] == find(findings, MI_FINDING_DEAD, "ring 4"));
    g_assert_cmpuint(findings->n_faults, ==, 6);
    g_assert_cmpfloat_with_epsilon(findings->typical_counts, 5000, 2000);
  }
}

static void test_masked_are_no_fault(void) {
  g_autoptr(MiBinning) binning = mi_trial_binning(MI_TRIAL_GAPS);
  g_autoptr(MiHistogram) histogram = record_many_faults(binning);
  g_autoptr(MiFindings) before = mi_trial_findings(histogram, binning);
  guint32 count = binning->scanner->n_detectors;
  g_autofree guint8 *mask = g_new(guint8, count);
  for (guint32 id = 0; id < count; id++)
    mask[id] = !before->faulty[id];
  g_autoptr(MiScanner) scanner = mi_scanner_with_mask(binning->scanner, mask, count, NULL);
  g_autoptr(MiBinning) masked = mi_binning_new(scanner, NULL);
  g_autoptr(MiFindings) after = mi_trial_findings(histogram, masked);
  g_autoptr(GArray) blamed = mi_findings_to_mask(before);
  g_assert_cmpuint(after->n_faults, ==, 0);
  g_assert_cmpuint(find(after, MI_FINDING_STRUCTURAL, "Masked")->detectors->len, ==, blamed->len);
}

static void test_measured_gaps_are_structure(void) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(MiScanner) mmr = mi_scanner_read("mmr", NULL);
  g_autoptr(MiPetData) data =
      mi_pet_data_read(mi_test_shared("real/pet-mmr-listmode/small_listmode_file.l"),
                       &(MiPetReadOptions){mmr}, NULL, NULL);
  // The second time, the scanner does not say that it has gaps.
  MiScannerLayout layout = mmr->layout;
  layout.gap_period = 0;
  g_autoptr(MiScanner) plain = mi_scanner_new("plain", &layout, NULL, NULL, NULL);
  for (int undeclared = 0; undeclared < 2; undeclared++) {
    g_autoptr(MiBinning) binning = mi_binning_new(undeclared ? plain : mmr, NULL);
    g_autoptr(MiCounts) counts = mi_counts_from_events(data->events, binning, FALSE, NULL, NULL);
    g_autoptr(MiFindings) findings = mi_findings_new(counts, NULL, NULL);
    const MiFinding *gaps = find(findings, MI_FINDING_STRUCTURAL, "Gaps");
    g_assert_cmpuint(findings->n_faults, ==, 0);
    g_assert_cmpuint(gaps->detectors->len, ==, 56 * 64);
    g_assert_cmpint(gaps->to_mask, ==, undeclared);
  }
}

// As a user would put it in: the counts themselves are multiplied.
static MiFindings *find_in_scaled(const MiHistogram *clean, MiBinning *binning,
                                  const MiDamage *damage) {
  g_autoptr(MiHistogram) histogram = mi_histogram_new(binning, NULL);
  for (gsize bin = 0; bin < histogram->count; bin++) {
    guint32 ids[2];
    mi_binning_pair(binning, bin, ids);
    gsize source = mi_binning_bin(binning, damage->wiring[ids[0]], damage->wiring[ids[1]]);
    if (source != MI_NO_BIN)
      histogram->values[bin] =
          clean->values[source] * damage->efficiency[ids[0]] * damage->efficiency[ids[1]];
  }
  return mi_trial_findings(histogram, binning);
}

static void test_reference_case(gconstpointer name) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(MiScanner) scanner = mi_scanner_read(
      mi_test_shared("reference/yrt-pet/%s/scanner.json", (const char *)name), NULL);
  g_autoptr(MiBinning) binning = mi_binning_new(scanner, NULL);
  g_autoptr(MiPetData) data = mi_pet_data_read(
      mi_test_shared("reference/yrt-pet/%s/noisy.his", (const char *)name), NULL, NULL, NULL);
  guint tried[MI_N_TRIAL_FAULTS] = {0}, right[MI_N_TRIAL_FAULTS] = {0};
  g_autoptr(GString) complaint = g_string_new(NULL);
  for (guint seed = 0; seed < 20 * MI_N_TRIAL_FAULTS; seed++) {
    MiTrialFault fault = seed % MI_N_TRIAL_FAULTS;
    MiRandom random = mi_random_new(seed, 0);
    g_autoptr(MiDamage) damage = mi_trial_damage(scanner, fault, &random);
    g_autoptr(MiFindings) findings = find_in_scaled(data->histogram, binning, damage);
    g_string_truncate(complaint, 0);
    tried[fault]++;
    if (mi_trial_judge(findings, damage, fault, complaint))
      right[fault]++;
    else
      g_test_message("%s", complaint->str);
  }
  g_assert_cmpuint(right[MI_TRIAL_CLEAN], ==, tried[MI_TRIAL_CLEAN]);
  // These have a tenth of the trials' counts, and their end rings far less.
  for (int fault = 0; fault < MI_N_TRIAL_FAULTS; fault++)
    g_assert_cmpfloat(right[fault], >=, 0.75 * tried[fault]);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add_data_func("/findings/reference/a", "case-a", test_reference_case);
  g_test_add_data_func("/findings/reference/b", "case-b", test_reference_case);
  g_test_add_func("/findings/clean-at-any-count", test_clean_at_any_count);
  g_test_add_func("/findings/many-faults-at-any-scale", test_many_faults_at_any_scale);
  g_test_add_func("/findings/masked-are-no-fault", test_masked_are_no_fault);
  g_test_add_func("/findings/measured-gaps-are-structure", test_measured_gaps_are_structure);
  g_test_add_func("/findings/trials", test_trials);
  return g_test_run();
}
