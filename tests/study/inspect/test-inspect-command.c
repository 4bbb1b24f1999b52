// michelo-cli inspect, and the files that it writes.
#include "io/npy.h"
#include "io/pet/data.h"
#include "io/pet/scanner-file.h"
#include "support/program.h"
#include "support/testing.h"

#include <math.h>

#define INPUTS "inspect", "--data", "faults/faulty.his", "--scanner", "faults/scanner.json"

static void run(const char *const *arguments) {
  json_decref(mi_test_cli(arguments));
}

static const char *text_of(const json_t *object, const char *key) {
  return json_string_value(json_object_get(object, key));
}

static void test_findings(void) {
  g_autoptr(json_t) summary = mi_test_cli(MI_WORDS(INPUTS, "-o", "found.json"));
  const json_t *findings = json_object_get(summary, "findings");
  static const struct {
    const char *kind;
    gsize detectors;
    json_int_t first;
  } expected[] = {{"swapped", 128, 1560}, {"weak", 64, 160}, {"hot", 1, 2106}, {"dead", 1, 1229}};
  for (gsize i = 0; i < json_array_size(findings); i++) {
    const json_t *finding = json_array_get(findings, i),
                 *ids = json_object_get(finding, "detectors");
    g_assert_true(json_is_array(ids));
    g_assert_nonnull(text_of(finding, "message"));
    g_assert_cmpstr(text_of(finding, "kind"), ==,
                    i < G_N_ELEMENTS(expected) ? expected[i].kind : "structural");
    if (i < G_N_ELEMENTS(expected)) {
      g_assert_cmpuint(json_array_size(ids), ==, expected[i].detectors);
      g_assert_cmpint(json_integer_value(json_array_get(ids, 0)), ==, expected[i].first);
    }
  }
  g_assert_cmpfloat(mi_test_json_number(summary, "faults"), ==, G_N_ELEMENTS(expected));
  g_autoptr(json_t) saved = mi_json_read(mi_test_path("found.json"), NULL);
  g_assert_true(json_equal(json_object_get(saved, "findings"), findings));
}

static char *written(const char *name) {
  run(MI_WORDS(INPUTS, "-o", name));
  char *contents = NULL;
  g_assert_true(g_file_get_contents(mi_test_path(name), &contents, NULL, NULL));
  return contents;
}

static void test_documents(void) {
  g_autofree char *table = written("found.csv"), *report = written("found.pdf"),
                  *picture = written("all.png");
  g_assert_true(
      g_str_has_prefix(table, "kind,part,efficiency,z,message,detectors\nswapped,block,,"));
  g_assert_nonnull(strstr(table, "\",1229\n"));
  g_assert_true(g_str_has_prefix(report, "%PDF-"));
  g_assert_true(g_str_has_prefix(picture, "\x89PNG"));
}

static void test_mask_and_valid_bins(void) {
  run(MI_WORDS(INPUTS, "-o", "found.mask"));
  g_autoptr(json_t) after =
      mi_test_cli(MI_WORDS(INPUTS, "--detector-mask", "found.mask", "-o", "valid.his"));
  g_assert_cmpfloat(mi_test_json_number(after, "faults"), ==, 0);

  g_autoptr(MiScanner) plain = mi_scanner_read(mi_test_path("faults/scanner.json"), NULL);
  g_autoptr(MiScanner) scanner = mi_scanner_read_mask(plain, mi_test_path("found.mask"), NULL);
  g_autoptr(MiBinning) binning = mi_binning_new(scanner, NULL);
  g_autoptr(MiPetData) valid = mi_pet_data_read(mi_test_path("valid.his"), NULL, NULL, NULL);
  g_assert_false(scanner->active[1229]);
  for (gsize bin = 0; bin < binning->n_bins; bin++) {
    guint32 ids[2];
    mi_binning_pair(binning, bin, ids);
    int apart = abs((int)(ids[0] % 192) - (int)(ids[1] % 192));
    g_assert_cmpfloat(valid->histogram->values[bin], ==,
                      scanner->active[ids[0]] && scanner->active[ids[1]] &&
                          MIN(apart, 192 - apart) >= 48);
  }
}

static void test_stored_plane(void) {
  run(MI_WORDS(INPUTS, "--layout", "stored", "--rings", "0,1", "-o", "plane.npy"));
  g_autoptr(MiArray) plane = mi_npy_read(mi_test_path("plane.npy"), NULL);
  g_autoptr(MiPetData) data = mi_pet_data_read(mi_test_path("faults/faulty.his"), NULL, NULL, NULL);
  g_assert_cmpuint(plane->shape[0], ==, 192);
  g_assert_cmpuint(plane->shape[1], ==, 49);
  for (gsize cell = 0; cell < plane->count; cell++)
    if (cell % (2 * 49) == 49)
      g_assert_true(isnan(mi_array_get(plane, cell)));
    else
      g_assert_cmpfloat(mi_array_get(plane, cell), ==,
                        data->histogram->values[16 * plane->count + cell]);
}

// A Poisson draw from a projection has standard z-scores against the image that was projected.
static void test_against_image_and_file(void) {
  if (!mi_test_have_shared())
    return;
  static const char *const references[][2] = {{"image", "phantom.nii"},
                                              {"file", "forward_siddon.his"}};
  for (gsize i = 0; i < G_N_ELEMENTS(references); i++) {
    run(MI_WORDS("inspect", "--data", mi_test_shared("reference/yrt-pet/case-a/noisy.his"),
                 "--scanner", mi_test_shared("reference/yrt-pet/case-a/scanner.json"),
                 "--projector", "siddon", "--compat", "yrt-pet", "--segment", "-1", "--compare",
                 references[i][0], "--with",
                 mi_test_shared("reference/yrt-pet/case-a/%s", references[i][1]), "-o", "z.npy"));
    g_autoptr(MiArray) z = mi_npy_read(mi_test_path("z.npy"), NULL);
    double squares = 0, cells = 0;
    for (gsize cell = 0; cell < z->count; cell++)
      if (fabs(mi_array_get(z, cell)) > 0) {
        squares += pow(mi_array_get(z, cell), 2);
        cells++;
      }
    g_assert_cmpfloat_with_epsilon(sqrt(squares / cells), 1, 0.1);
  }
}

static void test_wrong_usage(void) {
  mi_test_cli_fails(MI_WORDS("inspect", "--data", "faults/faulty.his"), 2, MI_WORDS("--scanner"));
  mi_test_cli_fails(MI_WORDS(INPUTS, "-o", "found.txt"), 2, MI_WORDS("found.txt", ".pdf"));
  mi_test_cli_fails(MI_WORDS(INPUTS, "--segment", "2"), 2, MI_WORDS("--segment", ".png"));
  mi_test_cli_fails(MI_WORDS(INPUTS, "--rings", "0,16", "-o", "x.png"), 2, MI_WORDS("0 to 15"));
  mi_test_cli_fails(MI_WORDS(INPUTS, "--compare", "layers", "-o", "x.png"), 2, MI_WORDS("layers"));
  mi_test_cli_fails(MI_WORDS(INPUTS, "--compare", "file", "-o", "x.png"), 2, MI_WORDS("--with"));
  mi_test_cli_fails(MI_WORDS(INPUTS, "-o", "faults/faulty.his"), 2, MI_WORDS("faulty.his"));
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  run(MI_WORDS("example", "faults", "-o", "faults"));
  g_test_add_func("/inspect/findings", test_findings);
  g_test_add_func("/inspect/documents", test_documents);
  g_test_add_func("/inspect/mask-and-valid-bins", test_mask_and_valid_bins);
  g_test_add_func("/inspect/stored-plane", test_stored_plane);
  g_test_add_func("/inspect/against-image-and-file", test_against_image_and_file);
  g_test_add_func("/inspect/wrong-usage", test_wrong_usage);
  return g_test_run();
}
