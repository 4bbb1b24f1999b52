// Every writer of michelo-cli on a disk that fills, and killed while it writes.
#include "faults/injected.h"
#include "io/file.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>
#include <sys/resource.h>

#define OUT MI_FAULTY_FOLDER "/out"
#define PET " --data scan.his --scanner scanner.json "
#define EVENTS " --data scan.lmDat --scanner scanner.json "
#define CT " --modality ct --phantom shepp-logan --views 8 --detector 16,1 "
// The plain back end builds no kernel.
#define QUICKLY " --device c --iterations 2 "

typedef struct {
  const char *name, *command;
  guint n_files;
} Output;

static const Output outputs[] = {
    {"nifti", "convert image.nii -o " OUT ".nii", 1},
    {"nifti-gz", "convert image.nii -o " OUT ".nii.gz", 1},
    {"tiff", "convert image.nii -o " OUT ".tif", 1},
    {"numpy", "convert image.nii -o " OUT ".npy", 1},
    {"den", "convert image.nii -o " OUT ".den", 1},
    {"raw", "convert image.nii -o " OUT ".raw", 1},
    {"metaimage", "convert image.nii -o " OUT ".mhd", 2},
    {"interfile", "convert image.nii -o " OUT ".hv", 2},
    {"study", "convert" PET "-o " OUT ".michelo", 1},
    {"histogram", "convert" PET "-o " OUT ".his", 1},
    {"sparse-histogram", "convert" PET "-o " OUT ".shis", 1},
    {"list-mode", "convert" EVENTS "-o " OUT ".lmDat", 1},
    {"event-table", "convert" EVENTS "-o " OUT ".csv", 1},
    {"petlink", "convert" EVENTS "-o " OUT ".l", 2},
    {"stir", "convert" PET "-o " OUT ".hs", 4},
    {"scanner", "scanner --from scanner.json -o " OUT ".json", 2},
    {"simulation", "simulate" CT "-o " OUT ".den --save-geometry " OUT ".matrices", 2},
    {"pdf", "inspect" PET "-o " OUT ".pdf", 1},
    {"measures",
     "measure image.nii --profile -9,0,0,9,0,0 -o " OUT ".png --table " OUT ".csv --plot " OUT
     ".svg",
     3},
    {"result", "reconstruct" PET QUICKLY "-o " OUT ".mhd", 3},
    {"sequence", "sequence" PET QUICKLY "-o " MI_FAULTY_FOLDER, 2},
};

static void make_inputs(void) {
  if (g_file_test(mi_test_path("image.nii"), G_FILE_TEST_EXISTS))
    return;
  mi_cli_succeeds("scanner --detectors-per-ring 32 --detectors-per-block 4 --rings 2 --radius 40 "
                  "--crystal-width 7 -o scanner.json");
  mi_cli_succeeds("simulate --scanner scanner.json --counts 500 -o scan.lmDat");
  mi_cli_succeeds("simulate --scanner scanner.json --counts 500 -o scan.his --save-truth "
                  "image.nii");
}

// Returns the description of the earlier files, which the command is then to replace.
static char *write_earlier(const Output *output) {
  make_inputs();
  mi_faulty_folder_empty();
  mi_cli_succeeds(output->command);
  g_assert_cmpuint(mi_faulty_folder_age(), ==, output->n_files);
  return mi_faulty_folder_describe();
}

static void assert_harmless(const Output *output, MiInjection injection, guint file,
                            const char *earlier) {
  gboolean struck = FALSE;
  g_auto(MiOutcome) outcome = mi_cli_injected(output->command, injection, (int)file, &struck);
  g_assert_true(struck);
  if (injection == MI_INJECT_KILL) {
    g_assert_cmpint(outcome.status, ==, -1);
  } else {
    mi_assert_failed_with(&outcome, g_strerror(ENOSPC));
    mi_assert_failed_with(&outcome, MI_FAULTY_FOLDER "/");
  }
  mi_assert_faulty_folder_is(earlier);
}

// The last file is the telling one, since all the others are complete by then.
static void test_output(gconstpointer data) {
  const Output *output = data;
  g_autofree char *earlier = write_earlier(output);
  assert_harmless(output, MI_INJECT_FULL_DISK, output->n_files, earlier);
  assert_harmless(output, MI_INJECT_KILL, output->n_files, earlier);
}

static const Output *find_output(const char *name) {
  const Output *output = outputs;
  while (!g_str_equal(output->name, name))
    output++;
  return output;
}

static void test_every_step(void) {
  const Output *output = find_output("metaimage");
  g_autofree char *earlier = write_earlier(output);
  for (guint file = 1; file <= output->n_files; file++)
    for (MiInjection fault = MI_INJECT_FULL_DISK; fault <= MI_INJECT_FAILED_RENAME; fault++)
      assert_harmless(output, fault, file, earlier);
  mi_faulty_folder_empty();
  assert_harmless(output, MI_INJECT_FAILED_RENAME, output->n_files, "");
}

// The kernel's own refusal, of the last byte: libraries write that as they close the file.
static void test_size_limit(void) {
  const char *const cases[][2] = {
      {"nifti-gz", OUT ".nii.gz"}, {"tiff", OUT ".tif"}, {"numpy", OUT ".npy"}};
  make_inputs();
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    const char *command = find_output(cases[i][0])->command;
    mi_faulty_folder_empty();
    mi_cli_succeeds(command);
    GStatBuf status;
    g_assert_cmpint(g_stat(mi_test_path(cases[i][1]), &status), ==, 0);
    g_autofree char *earlier = mi_faulty_folder_describe();

    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){status.st_size - 1, usual.rlim_max});
    g_auto(MiOutcome) outcome = mi_cli_injected(command, MI_INJECT_NOTHING, 0, &(gboolean){0});
    setrlimit(RLIMIT_FSIZE, &usual);
    mi_assert_failed_with(&outcome, g_strerror(EFBIG));
    mi_assert_faulty_folder_is(earlier);
  }
}

// Without unnamed files a kill does leave something, until the next write.
static void test_network_folder(void) {
  const Output *output = find_output("metaimage");
  mi_injector.plain_folders = TRUE;
  g_autofree char *earlier = write_earlier(output);
  assert_harmless(output, MI_INJECT_FULL_DISK, output->n_files, earlier);

  g_auto(MiOutcome) killed = mi_cli_injected(output->command, MI_INJECT_KILL, 2, &(gboolean){0});
  g_autofree char *littered = mi_faulty_folder_describe();
  g_assert_true(g_str_has_prefix(littered, ".michelo-") && g_str_has_suffix(littered, earlier));
  mi_cli_succeeds(output->command);
  g_assert_cmpuint(mi_faulty_folder_age(), ==, output->n_files);

  // A writer that is still at work is left alone.
  g_autoptr(MiWriter) writer = mi_writer_new(mi_test_path(OUT ".txt"), NULL);
  mi_cli_succeeds(output->command);
  g_assert_true(mi_writer_commit(writer, NULL));
  mi_injector.plain_folders = FALSE;
}

// More than a process may keep open, under names that leave no room for a prefix.
static void test_many_files(void) {
  enum {
    COUNT = 600
  };
  mi_faulty_folder_empty();
  g_autoptr(MiOutputs) together = mi_outputs_begin();
  struct rlimit usual;
  getrlimit(RLIMIT_NOFILE, &usual);
  setrlimit(RLIMIT_NOFILE, &(struct rlimit){1024, usual.rlim_max});
  for (int i = 0; i < COUNT; i++) {
    g_autofree char *name = g_strdup_printf(MI_FAULTY_FOLDER "/%0255d", i);
    g_assert_true(mi_file_write(mi_test_path(name), "a", 1, NULL));
  }
  g_assert_true(mi_outputs_commit(together, NULL));
  setrlimit(RLIMIT_NOFILE, &usual);
  g_assert_cmpuint(mi_faulty_folder_age(), ==, COUNT);
}

void mi_add_disk_tests(void) {
  for (gsize i = 0; i < G_N_ELEMENTS(outputs); i++) {
    g_autofree char *path = g_strconcat("/faults/disk/", outputs[i].name, NULL);
    g_test_add_data_func(path, &outputs[i], test_output);
  }
  g_test_add_func("/faults/disk/every-step", test_every_step);
  g_test_add_func("/faults/disk/size-limit", test_size_limit);
  g_test_add_func("/faults/disk/network-folder", test_network_folder);
  g_test_add_func("/faults/disk/many-files", test_many_files);
}
