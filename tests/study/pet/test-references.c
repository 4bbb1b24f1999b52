// michelo-cli against the results of YRT-PET and libparallelproj, and on the measured mMR scan.
#include "base/units.h"
#include "study/pet/results.h"

#include <math.h>
#include <string.h>

#define PROJECTION_TOLERANCE 1e-4
#define RECONSTRUCTION_TOLERANCE 1e-3

typedef struct {
  const char *name, *tof_fwhm, *tof_sigmas;
} Case;

static const Case cases[] = {{"case-a", "200", "5"}, {"case-b", "150", "3"}};

#define IN(file) mi_test_shared("reference/yrt-pet/%s/%s", set->name, file)
#define AS_YRT_PET \
  "--compat", "yrt-pet", "--grid", IN("image_params.json"), "--scanner", IN("scanner.json")
#define WITH_TOF "--tof-fwhm", set->tof_fwhm, "--tof-sigmas", set->tof_sigmas

static void test_projections(gconstpointer data) {
  const Case *set = data;
  if (!mi_test_have_shared())
    return;
  CLI("project", AS_YRT_PET, "--image", IN("phantom.nii"), "-o", "forward.his");
  assert_relative_l2("forward.his", IN("forward_siddon.his"), PROJECTION_TOLERANCE);
  CLI("backproject", AS_YRT_PET, "--data", IN("noisy.his"), "-o", "back.nii");
  assert_relative_l2("back.nii", IN("backprojection.nii"), PROJECTION_TOLERANCE);
  CLI("backproject", AS_YRT_PET, "-o", "sens.nii");
  assert_relative_l2("sens.nii", IN("sens.nii"), PROJECTION_TOLERANCE);
  CLI("backproject", AS_YRT_PET, WITH_TOF, "--data", IN("events_tof.lmDat"), "-o", "back.nii");
  assert_relative_l2("back.nii", IN("lm_tof_backprojection.nii"), PROJECTION_TOLERANCE);
}

static void test_mlem(gconstpointer data) {
  const Case *set = data;
  if (!mi_test_have_shared())
    return;
  CLI("reconstruct", AS_YRT_PET, "--data", IN("noisy.his"), "--algorithm", "mlem", "--iterations",
      "10", "-o", "mlem.nii");
  assert_relative_l2("mlem.nii", IN("mlem_10it.nii"), RECONSTRUCTION_TOLERANCE);
  CLI("reconstruct", AS_YRT_PET, "--data", IN("noisy.shis"), "--sensitivity", IN("sens.nii"),
      "--kernel-shape", "gpu", "-o", "sparse.nii");
  assert_relative_l2("sparse.nii", IN("mlem_10it.nii"), RECONSTRUCTION_TOLERANCE);
}

static void test_osem_with_corrections(gconstpointer data) {
  const Case *set = data;
  if (!mi_test_have_shared())
    return;
  CLI("reconstruct", AS_YRT_PET, "--data", IN("noisy_att_add.his"), "--iterations", "3",
      "--subsets", "4", "--attenuation", IN("mumap.nii"), "--randoms", IN("additive.his"),
      "--save-sensitivity", "sens.nii", "-o", "osem.nii");
  assert_relative_l2("osem.nii", IN("osem_3it_4sub.nii"), RECONSTRUCTION_TOLERANCE);
  for (int subset = 0; subset < 4; subset++) {
    g_autofree char *ours = g_strdup_printf("sens_subset%d.nii", subset);
    g_autofree char *theirs = g_strdup_printf("sens_att_subset%d.nii", subset);
    assert_relative_l2(ours, IN(theirs), PROJECTION_TOLERANCE);
  }
  const char *as_factors[] = {"--acf", "--normalisation"};
  for (gsize i = 0; i < G_N_ELEMENTS(as_factors); i++) {
    CLI("reconstruct", AS_YRT_PET, "--data", IN("noisy_att_add.his"), "--iterations", "3",
        "--subsets", "4", as_factors[i], IN("acf.his"), "--scatter", IN("additive.his"), "-o",
        "osem.nii");
    assert_relative_l2("osem.nii", IN("osem_3it_4sub.nii"), RECONSTRUCTION_TOLERANCE);
  }
}

static void test_tof_list_mode(gconstpointer data) {
  const Case *set = data;
  if (!mi_test_have_shared())
    return;
  CLI("reconstruct", AS_YRT_PET, WITH_TOF, "--data", IN("events_tof.lmDat"), "-o", "mlem.nii");
  assert_relative_l2("mlem.nii", IN("lm_tof_mlem_10it.nii"), RECONSTRUCTION_TOLERANCE);
  CLI("reconstruct", AS_YRT_PET, WITH_TOF, "--data", IN("events_tof_randoms.lmDat"), "--acf",
      IN("acf.his"), "--iterations", "2", "--subsets", "3", "-o", "osem.nii");
  assert_relative_l2("osem.nii", IN("lm_tof_osem_2it_3sub.nii"), RECONSTRUCTION_TOLERANCE);
}

static void test_in_plain_c(void) {
  const Case *set = &cases[1];
  if (!mi_test_have_shared())
    return;
  CLI("project", AS_YRT_PET, "--device", "c", "--image", IN("phantom.nii"), "-o", "forward.his");
  assert_relative_l2("forward.his", IN("forward_siddon.his"), PROJECTION_TOLERANCE);
  CLI("reconstruct", AS_YRT_PET, WITH_TOF, "--device", "c", "--data",
      IN("events_tof_randoms.lmDat"), "--acf", IN("acf.his"), "--iterations", "2", "--subsets", "3",
      "-o", "osem.nii");
  assert_relative_l2("osem.nii", IN("lm_tof_osem_2it_3sub.nii"), RECONSTRUCTION_TOLERANCE);
}

static void test_psf(void) {
  const Case *set = &cases[0];
  if (!mi_test_have_shared())
    return;
  CLI("reconstruct", AS_YRT_PET, "--data", IN("noisy.his"), "--psf", IN("psf.csv"),
      "--save-sensitivity", "sens.nii", "-o", "mlem.nii");
  assert_relative_l2("sens.nii", IN("sens_psf.nii"), PROJECTION_TOLERANCE);
  assert_relative_l2("mlem.nii", IN("mlem_psf_10it.nii"), RECONSTRUCTION_TOLERANCE);
}

static void test_mask(void) {
  const Case *set = &cases[1];
  if (!mi_test_have_shared())
    return;
  CLI("reconstruct", AS_YRT_PET, "--scanner", IN("scanner_masked_old_keys.json"), "--data",
      IN("noisy.his"), "--save-sensitivity", "sens.nii", "-o", "mlem.nii");
  assert_relative_l2("sens.nii", IN("sens_masked.nii"), PROJECTION_TOLERANCE);
  assert_relative_l2("mlem.nii", IN("mlem_masked_10it.nii"), RECONSTRUCTION_TOLERANCE);
}

static MiArray *parallelproj(const char *name) {
  return read_values(mi_test_shared("reference/parallelproj/%s.npy", name));
}

// libparallelproj's images are [x][y][z], and ours [z][y][x].
static const char *transposed(const char *name) {
  g_autoptr(MiArray) image = parallelproj(name);
  g_autofree float *values = g_new(float, image->count);
  gsize nx = image->shape[0], ny = image->shape[1], nz = image->shape[2];
  for (gsize i = 0; i < image->count; i++)
    values[i] = (float)mi_array_get(image, (i % nx * ny + i / nx % ny) * nz + i / nx / ny);
  g_autofree char *file = g_strconcat(name, ".npy", NULL);
  return write_floats(file, 3, (gsize[]){nz, ny, nx}, values);
}

static void write_lines_and_their_timing(void) {
  g_autoptr(MiArray) starts = parallelproj("lor_start");
  g_autoptr(MiArray) ends = parallelproj("lor_end");
  g_autoptr(MiArray) fwhms = parallelproj("b_sigma");
  g_autoptr(MiArray) offsets = parallelproj("b_offset");
  gsize count = starts->shape[0];
  g_autofree float *lines = g_new(float, 6 * count);
  for (gsize i = 0; i < count; i++) {
    float *line = lines + 6 * i, longest = 0;
    memcpy(line, (float *)starts->values + 3 * i, 3 * sizeof(float));
    memcpy(line + 3, (float *)ends->values + 3 * i, 3 * sizeof(float));
    // Its offsets point along the positive main axis, with ties going to y, z, x.
    for (int turn = 1; turn <= 3; turn++)
      if (fabsf(line[3 + turn % 3] - line[turn % 3]) > fabsf(longest))
        longest = line[3 + turn % 3] - line[turn % 3];
    ((float *)offsets->values)[i] *= (float)((longest < 0 ? -1 : 1) / mi_tof_ps_to_mm(1));
    ((float *)fwhms->values)[i] *= (float)(MI_FWHM_PER_SIGMA / mi_tof_ps_to_mm(1));
  }
  write_floats("lines.npy", 2, (gsize[]){count, 6}, lines);
  write_floats("offsets.npy", 1, &count, offsets->values);
  write_floats("fwhms.npy", 1, &count, fwhms->values);
}

static void assert_relative_max(const char *found, MiArray *theirs, const MiArray *knife_edge) {
  g_autoptr(MiArray) ours = read_values(found);
  g_assert_cmpuint(ours->count, ==, theirs->count);
  for (gsize i = 0; knife_edge && i < ours->count; i++)
    if (mi_array_get(knife_edge, i / (ours->count / knife_edge->count)) != 0)
      ((float *)ours->values)[i] = ((float *)theirs->values)[i];
  g_assert_cmpfloat(mi_test_relative_max(ours->values, theirs->values, ours->count), <,
                    PROJECTION_TOLERANCE);
}

static void compare_both_ways(const char *stem, const char *back_in, const char *const *flags) {
  g_autoptr(MiArray) knife_edge = parallelproj("knife_edge");
  for (gboolean forward = FALSE; forward <= TRUE; forward++) {
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    g_strv_builder_add_many(
        words, forward ? "project" : "backproject", forward ? "--image" : "--data",
        forward ? transposed("image") : mi_test_shared("reference/parallelproj/%s.npy", back_in),
        "--lors", "lines.npy", "--projector", "joseph", "--size", "37,29,19", "--voxel",
        "2,2.75,3.5", "--centre", "8.75,-11,17.375", "-o", "out.npy", NULL);
    g_strv_builder_addv(words, (const char **)flags);
    g_auto(GStrv) command = g_strv_builder_end(words);
    run_cli((const char *const *)command);
    g_autofree char *name = g_strconcat(stem, forward ? "_fwd" : "_back", NULL);
    g_autoptr(MiArray) theirs = forward ? parallelproj(name) : read_values(transposed(name));
    assert_relative_max("out.npy", theirs, forward ? knife_edge : NULL);
  }
}

// 11 mm bins and a sigma of 9.25 mm; 14.5 mm bins.
#define SETTING_A "--tof-bins", "31", "--tof-bin-width", "73.384101", "--tof-fwhm", "145.314432"
#define SETTING_B \
  "--tof-bins", "12", "--tof-bin-width", "96.733588", "--tof-sigmas", "2.5", "--tof-line-fwhm", \
      "fwhms.npy", "--tof-offsets", "offsets.npy"
#define BINS(name) "--tof-bin-index", mi_test_shared("reference/parallelproj/%s_lm_bin.npy", name)

static void test_parallelproj(void) {
  if (!mi_test_have_shared())
    return;
  write_lines_and_their_timing();
  compare_both_ways("nontof", "back_in", (const char *[]){NULL});
  compare_both_ways("a_sino", "a_sino_back_in", MI_WORDS(SETTING_A));
  compare_both_ways("a_lm", "back_in", MI_WORDS(SETTING_A, BINS("a")));
  compare_both_ways("b_sino", "b_sino_back_in", MI_WORDS(SETTING_B));
  compare_both_ways("b_lm", "back_in", MI_WORDS(SETTING_B, BINS("b")));
}

static void test_parallelproj_in_plain_c(void) {
  if (!mi_test_have_shared())
    return;
  write_lines_and_their_timing();
  compare_both_ways("nontof", "back_in", MI_WORDS("--device", "c"));
  compare_both_ways("a_lm", "back_in", MI_WORDS("--device", "c", SETTING_A, BINS("a")));
  compare_both_ways("b_sino", "b_sino_back_in", MI_WORDS("--device", "c", SETTING_B));
}

// The sums over each plane across `axis` of the voxels above `threshold`: their number and values.
static void profile(const MiImage *image, int axis, float threshold, double *counts, double *sums) {
  const int *size = image->grid.size;
  for (gsize i = 0; i < mi_grid_count(&image->grid); i++) {
    gsize index[3] = {i % size[MI_X], i / size[MI_X] % size[MI_Y], i / size[MI_X] / size[MI_Y]};
    counts[index[axis]] += image->values[i] > threshold;
    sums[index[axis]] += image->values[i] > threshold ? image->values[i] : 0;
  }
}

static double area_above(const MiImage *image, double z, double level) {
  double area = 0;
  for (int y = -130; y < 100; y++)
    for (int x = -100; x < 100; x++)
      area += mi_image_sample(image, (double[]){x, y, z}) > level;
  return area;
}

// The thin disc is wider than the body.
static double brightest_plane_beside_the_body(const MiImage *image) {
  double best = 0, best_z = 0;
  for (int z = -100; z <= 100; z++) {
    double sum = 0;
    for (int y = -60; y < 20; y += 2)
      for (int x = 75; x < 100; x += 2)
        sum += mi_image_sample(image, (double[]){x, y, z}) +
               mi_image_sample(image, (double[]){-x, y, z});
    best_z = sum > best ? z : best_z;
    best = fmax(best, sum);
  }
  return best_z;
}

static void test_measured_mmr_scan(void) {
  if (!mi_test_have_shared())
    return;
  g_autoptr(json_t) summary = mi_test_cli(MI_WORDS(
      "reconstruct", "--data", mi_test_shared("real/pet-mmr-listmode/small_listmode_file.l"),
      "--scanner", "mmr", "-o", "mmr.nii"));
  g_assert_cmpfloat(mi_test_json_number(summary, "prompts"), ==, 218881);
  g_assert_cmpfloat(mi_test_json_number(summary, "delayeds"), ==, 35320);
  g_autoptr(MiImage) image = read_image("mmr.nii");
  const double centre[3] = {1, -19, 14}, extent[3] = {125, 175, 115};
  // Without attenuation correction the middle has about half the value of the rim, so its level
  // marks the edge of the body.
  double level = 0;
  for (int i = 0; i < 125; i++)
    level += mi_image_sample(image, (double[]){centre[MI_X] + 15 * (i % 5 - 2),
                                               centre[MI_Y] + 15 * (i / 5 % 5 - 2),
                                               centre[MI_Z] + 10 * (floor(i / 25.0) - 2)}) /
             125;
  for (int axis = 0; axis < 3; axis++) {
    int size = image->grid.size[axis];
    g_autofree double *counts = g_new0(double, size);
    g_autofree double *sums = g_new0(double, size);
    profile(image, axis, (float)level, counts, sums);
    double widest = 0, total = 0, moment = 0, length = 0;
    for (int i = 0; i < size; i++)
      widest = fmax(widest, counts[i]);
    for (int i = 0; i < size; i++)
      if (counts[i] > 0.15 * widest) {
        total += sums[i];
        moment += sums[i] * mi_grid_position(&image->grid, axis, i);
        length += image->grid.voxel[axis];
      }
    g_test_message("axis %d: centre %.1f mm, extent %.0f mm", axis, moment / total, length);
    g_assert_cmpfloat_with_epsilon(moment / total, centre[axis], 8);
    g_assert_cmpfloat_with_epsilon(length, extent[axis], 0.15 * extent[axis]);
  }
  g_assert_cmpfloat_with_epsilon(brightest_plane_beside_the_body(image), 70, 8);
  g_assert_cmpfloat(area_above(image, -40, level), <, 0.7 * area_above(image, 45, level));
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  const struct {
    const char *name;
    GTestDataFunc test;
  } tests[] = {{"projections", test_projections},
               {"mlem", test_mlem},
               {"osem", test_osem_with_corrections},
               {"tof", test_tof_list_mode}};
  for (gsize i = 0; i < G_N_ELEMENTS(tests) * G_N_ELEMENTS(cases); i++) {
    const Case *set = &cases[i % G_N_ELEMENTS(cases)];
    g_autofree char *path =
        g_strdup_printf("/yrt-pet/%s/%s", tests[i / G_N_ELEMENTS(cases)].name, set->name);
    g_test_add_data_func(path, set, tests[i / G_N_ELEMENTS(cases)].test);
  }
  g_test_add_func("/yrt-pet/psf", test_psf);
  g_test_add_func("/yrt-pet/mask", test_mask);
  g_test_add_func("/yrt-pet/plain-c", test_in_plain_c);
  g_test_add_func("/parallelproj/all-arrays", test_parallelproj);
  g_test_add_func("/parallelproj/plain-c", test_parallelproj_in_plain_c);
  g_test_add_func("/mmr/default-settings", test_measured_mmr_scan);
  return g_test_run();
}
