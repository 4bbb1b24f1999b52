// Whole commands that are streamed, or shared by two devices, against the same on one device.
#include "io/format.h"
#include "support/program.h"
#include "support/testing.h"

#define PET \
  "--phantom", "cylinder", "--scanner-detectors", "64", "--scanner-rings", "8", "--counts", \
      "20000", "--size", "32,32,15"
#define CT \
  "--modality", "ct", "--phantom", "shepp-logan", "--beam", "cone", "--detector", "48,40", \
      "--views", "40", "--size", "32,32,24"

static MiImage *reconstruct(const char *const *study, const char *const *more, gboolean streams) {
  g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
  g_strv_builder_add_many(builder, "reconstruct", "-o", "image.nii", NULL);
  g_strv_builder_addv(builder, (const char **)study);
  g_strv_builder_addv(builder, (const char **)more);
  g_auto(GStrv) words = g_strv_builder_end(builder);
  g_autoptr(json_t) summary = mi_test_cli((const char *const *)words);
  g_assert_cmpint(json_is_true(json_object_get(summary, "streamed")), ==, streams);
  return mi_image_read(mi_test_path("image.nii"), NULL, NULL);
}

static void assert_same_with(const char *const *study, const char *const *flags) {
  g_autoptr(MiImage) whole = reconstruct(study, MI_WORDS(NULL), FALSE);
  g_autoptr(MiImage) found = reconstruct(study, flags, TRUE);
  g_assert_true(mi_grid_equal(&found->grid, &whole->grid));
  g_assert_cmpfloat(mi_test_relative_l2(found->values, whole->values, mi_grid_count(&whole->grid)),
                    <, 1e-4);
}

static void test_small_memory(void) {
  const char *const *studies[] = {
      MI_WORDS(PET, "--iterations", "2", "--subsets", "2", "--attenuating", "--randoms-fraction",
               "0.2", "--psf-fwhm", "6", "--post-filter", "5"),
      MI_WORDS(PET, "--iterations", "2", "--subsets", "2", "--tof-resolution", "400"),
      MI_WORDS(CT, "--algorithm", "cgls", "--iterations", "3"),
      MI_WORDS(CT, "--algorithm", "fbp"),
  };
  for (gsize i = 0; i < G_N_ELEMENTS(studies); i++)
    assert_same_with(studies[i], MI_WORDS("--max-memory", "200K"));
}

static void test_two_devices(void) {
  g_autoptr(json_t) listing = mi_test_cli(MI_WORDS("devices"));
  if (json_array_size(json_object_get(listing, "devices")) < 2) {
    g_test_skip("The driver offers one device");
    return;
  }
  assert_same_with(MI_WORDS(CT, "--algorithm", "cgls", "--iterations", "3"),
                   MI_WORDS("--device", "0,1"));
}

static void test_bad_limits(void) {
  mi_test_cli_fails(MI_WORDS("reconstruct", CT, "--max-memory", "plenty", "-o", "a.nii"), 2,
                    MI_WORDS("--max-memory", "plenty"));
  mi_test_cli_fails(
      MI_WORDS("reconstruct", CT, "--algorithm", "cgls", "--max-memory", "2K", "-o", "a.nii"), 1,
      MI_WORDS("does not fit", "--max-memory"));
  mi_test_cli_fails(MI_WORDS("reconstruct", CT, "--device", "0,c", "-o", "a.nii"), 2,
                    MI_WORDS("plain C"));
}

int main(int argc, char **argv) {
  // PoCL then offers a device with one thread beside its usual one.
  g_setenv("POCL_DEVICES", "pthread basic", FALSE);
  mi_test_init(&argc, &argv);
  g_test_add_func("/contexts/small-memory", test_small_memory);
  g_test_add_func("/contexts/two-devices", test_two_devices);
  g_test_add_func("/contexts/bad-limits", test_bad_limits);
  return g_test_run();
}
