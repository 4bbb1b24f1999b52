// The cache of sensitivity images: what hits, what must miss, and what may go wrong with it.
#include "io/pet/scanner-file.h"
#include "study/pet/scene.h"
#include "study/pet/work.h"

#include <glib/gstdio.h>
#include <string.h>
#include <utime.h>

#define FOLDER "cache/michelo/sensitivity"
#define STUDY "scanner=ring.json data=counts.his size=12,12,3 subsets=2 cache-size=1 "

static char *key_in(MiCompute *compute, const char *changes) {
  g_autofree char *words = g_strconcat(STUDY, changes, NULL);
  g_autoptr(MiScan) scan = load_study(words);
  g_autoptr(MiProblem) problem =
      mi_problem_new(compute, MI_NOISE_POISSON, &scan->grid,
                     mi_settings_integer(scan->settings, &mi_setting_subsets));
  return mi_pet_sensitivity_key(mi_pet_scan(scan), problem);
}

static char *key_of(const char *changes) {
  return key_in(mi_test_compute(MI_SHAPE_CPU), changes);
}

// Ones, but for one bin.
static void save_factors(const char *name, gsize bin, float value) {
  g_autoptr(MiHistogram) factors = mi_histogram_new(ring, NULL);
  for (gsize i = 0; i < factors->count; i++)
    factors->values[i] = i == bin ? value : 1;
  save(name, (MiPetData){factors});
}

static void write_inputs(void) {
  save_factors("counts.his", 0, 2);
  save_factors("first.his", 0, 0.5F);
  save_factors("last.his", ring->n_bins - 1, 0.5F);
  g_autoptr(MiEvents) events =
      simulate_list((MiSimulation){&body_alone, .counts = 500, .tof_fwhm = 300}, NULL);
  save("few.lmDat", (MiPetData){NULL, events});
  events->ends = mi_events_line_ends(events, ring->scanner, NULL);
  g_clear_pointer(&events->pairs, g_free);
  save("few.csv", (MiPetData){NULL, events});
  save_drawing("mu.nii", &body_alone, 0, 0.096, 0);
  save_drawing("denser.nii", &body_alone, 0, 0.097, 0);
  mi_test_file("psf.csv", "1,2,1\n1,2,1\n1,2,1\n3,3,3\n", -1);
  mi_test_file("wider.csv", "1,2,1\n1,2,1\n1,1.9,1\n3,3,3\n", -1);
  MiScannerLayout layout = ring_layout;
  layout.radius += 0.01;
  g_autoptr(MiScanner) scanner = mi_scanner_new("ring", &layout, NULL, NULL, NULL);
  g_assert_true(mi_scanner_write(mi_test_path("wider.json"), scanner, NULL));
}

#define EVENTS "data=few.lmDat "
#define CYLINDER "scanner= data=few.csv voxel=9,9,9 "
#define TOF EVENTS "span=3 tof-bins=3 tof-bin-width=200 tof-fwhm=300 "

static void test_any_change_misses(void) {
  // NOLINTBEGIN(bugprone-suspicious-missing-comma): the macros are joined on purpose
  // clang-format off
  static const char *const changes[] = {
      "", "size=12,13,3", "voxel=9,9,9", "voxel=9,9,9 centre=0,0,0.01",
      "voxel=9,9,9 scanner=wider.json", "masked-detectors=7", "masked-detectors=8",
      "subsets=3", "subset-scheme=random", "compat=yrt-pet", "projector=siddon",
      "projector=siddon rays=2", "projector=siddon rays=2 tube-width=3", "projector=volume",
      "projector=orthogonal", "projector=orthogonal within-slice=true",
      "psf-fwhm=4", "psf=psf.csv", "psf=wider.csv",
      "attenuation=mu.nii", "attenuation=denser.nii", "attenuation=mu.nii attenuation-unit=1/mm",
      "attenuation=mu.nii attenuation-shift=0,1,0", "attenuation=mu.nii precorrect=true",
      "attenuation=ct.nii", "attenuation=ct.nii ct-kvp=80 ct-water=0.09", "acf=first.his",
      "normalisation=first.his", "normalisation=last.his",
      "normalisation=last.his invert-normalisation=true",
      "span=3", "span=5", "span=3 mash=2", "span=3 max-ring-difference=4", "span=3 radial-bins=20",
      TOF, TOF "tof-fwhm=310", TOF "tof-sigmas=2", TOF "tof-bins=5", TOF "tof-bin-width=210",
      EVENTS, EVENTS "subset-scheme=interleaved",
      CYLINDER "cylinder-radius=105 cylinder-length=48",
      CYLINDER "cylinder-radius=106 cylinder-length=48",
      CYLINDER "cylinder-radius=105 cylinder-length=49",
  };
  // clang-format on
  // NOLINTEND(bugprone-suspicious-missing-comma)
  write_inputs();
  g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(changes); i++) {
    g_test_message("%s", changes[i]);
    g_assert_true(g_hash_table_add(keys, key_of(changes[i])));
  }
  g_assert_true(g_hash_table_add(keys, key_in(mi_test_compute(MI_SHAPE_GPU), "")));
}

static void test_contents_count(void) {
  write_inputs();
  g_autofree char *before = key_of("normalisation=first.his");
  save_factors("renamed.his", 0, 0.5F);
  g_autofree char *renamed = key_of("normalisation=renamed.his data=last.his iterations=9 "
                                    "randoms=first.his global-factor=2 algorithm=rbi");
  g_assert_cmpstr(renamed, ==, before);
  save_factors("first.his", ring->n_bins / 2, 0.5F);
  g_autofree char *rewritten = key_of("normalisation=first.his");
  g_assert_cmpstr(rewritten, !=, before);
}

static void watch_stage(const char *stage, double fraction, gpointer computed) {
  *(gboolean *)computed |= strstr(stage, "Computing the sensitivity") != NULL;
}

// Returns the digest of the sensitivities that a reconstruction would get.
static char *prepare(const char *changes, gboolean must_compute) {
  g_autofree char *words = g_strconcat(STUDY, changes, NULL);
  g_autoptr(MiScan) scan = load_study(words);
  gboolean computed = FALSE;
  g_autoptr(MiProblem) problem =
      mi_pet_prepare(scan, mi_test_compute(MI_SHAPE_CPU),
                     &(MiTask){.progress = watch_stage, .user_data = &computed}, NULL);
  g_assert_cmpint(computed, ==, must_compute);
  g_autoptr(MiDigest) digest = mi_digest_new();
  for (guint i = 0; i < problem->n_subsets; i++) {
    g_autofree float *values = mi_test_read(problem->subsets[i].sensitivity);
    MI_DIGEST_ARRAY(digest, values, mi_problem_unknowns(problem));
  }
  return g_strdup(mi_digest_finish(digest));
}

static void assert_prepares(const char *changes, gboolean must_compute, const char *expected) {
  g_autofree char *found = prepare(changes, must_compute);
  g_assert_cmpstr(found, ==, expected);
}

static const char *entry_of(const char *changes) {
  g_autofree char *key = key_of(changes);
  g_autofree char *name = g_build_filename(FOLDER, key, NULL);
  return mi_test_path(name);
}

static gboolean is_kept(const char *changes) {
  return g_file_test(entry_of(changes), G_FILE_TEST_EXISTS);
}

static void test_hits_are_the_same(void) {
  const char *studies[] = {"psf-fwhm=9", EVENTS "psf-fwhm=9", EVENTS "subset-scheme=random"};
  write_inputs();
  for (gsize i = 0; i < G_N_ELEMENTS(studies); i++) {
    g_autofree char *off = g_strconcat(studies[i], " global-factor=3 cache-size=0", NULL);
    g_autofree char *on = g_strconcat(studies[i], " global-factor=3", NULL);
    g_autofree char *expected = prepare(off, TRUE);
    g_assert_false(is_kept(on));
    g_free(prepare(studies[i], TRUE));
    assert_prepares(on, FALSE, expected);
    assert_prepares(off, TRUE, expected);
  }
}

static void test_damage_is_mended(void) {
  write_inputs();
  g_autofree char *expected = prepare("subsets=4", TRUE), *whole = NULL;
  const char *entry = entry_of("subsets=4");
  gsize length = 0;
  g_assert_true(g_file_get_contents(entry, &whole, &length, NULL));
  // Empty, cut short, too long, and last with one bit changed.
  const gsize lengths[] = {0, length - 1, length + 1, length};
  for (gsize i = 0; i < G_N_ELEMENTS(lengths); i++) {
    whole[length / 2] ^= lengths[i] == length;
    mi_test_file(entry, whole, (gssize)lengths[i]);
    assert_prepares("subsets=4", TRUE, expected);
    assert_prepares("subsets=4", FALSE, expected);
  }
  g_assert_cmpint(g_rename(mi_test_path(FOLDER), mi_test_path("lost")), ==, 0);
  mi_test_file(FOLDER, "no folder", -1);
  assert_prepares("subsets=4", TRUE, expected);
  g_assert_cmpint(g_unlink(mi_test_path(FOLDER)), ==, 0);
}

// An entry has 3520 bytes.
#define ROOM_FOR_TWO " cache-size=8e-6"

static void test_least_used_goes(void) {
  write_inputs();
  g_free(prepare("psf-fwhm=11" ROOM_FOR_TWO, TRUE));
  g_free(prepare("psf-fwhm=12" ROOM_FOR_TWO, TRUE));
  g_assert_cmpint(g_utime(entry_of("psf-fwhm=11"), &(struct utimbuf){1, 1}), ==, 0);
  g_assert_cmpint(g_utime(entry_of("psf-fwhm=12"), &(struct utimbuf){2, 2}), ==, 0);
  g_free(prepare("psf-fwhm=11" ROOM_FOR_TWO, FALSE));
  g_free(prepare("psf-fwhm=13" ROOM_FOR_TWO, TRUE));
  g_free(prepare("subsets=5" ROOM_FOR_TWO, TRUE));
  g_assert_true(is_kept("psf-fwhm=11") && is_kept("psf-fwhm=13"));
  g_assert_false(is_kept("psf-fwhm=12") || is_kept("subsets=5"));
}

// The tests' set-up has turned the cache off through the environment.
static void test_other_programs_share_it(void) {
  write_inputs();
  const char *sizes[] = {NULL, "--cache-size"};
  for (gsize i = 0; i < G_N_ELEMENTS(sizes); i++) {
    CLI("reconstruct", SCANNER, "--data", "counts.his", "--size", "12,12,3", "--subsets", "6",
        "--iterations", "1", "--kernel-shape", "cpu", "-o", "out.nii", sizes[i], "1");
    g_free(prepare("subsets=6 cache-size=1e-9", !sizes[i]));
  }
}

void add_cache_tests(void) {
  g_test_add_func("/cache/any-change-misses", test_any_change_misses);
  g_test_add_func("/cache/contents-count", test_contents_count);
  g_test_add_func("/cache/hits-are-the-same", test_hits_are_the_same);
  g_test_add_func("/cache/damage-is-mended", test_damage_is_mended);
  g_test_add_func("/cache/least-used-goes", test_least_used_goes);
  g_test_add_func("/cache/other-programs-share-it", test_other_programs_share_it);
}
