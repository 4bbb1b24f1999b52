// Headers that claim gigabytes which their files do not hold. Meanwhile the process cannot get more
// than 200 MB, so a reader that believes one fails for lack of memory and not for the lie.
#include "io/hdf5-writing.h"
#include "io/samples/making.h"
#include "io/suites.h"
#include "support/program.h"

#include <string.h>
#include <sys/resource.h>
#include <zlib.h>

#define ALLOWED_BYTES 200000000

static rlim_t data_bytes(void) {
  g_autofree char *status = NULL;
  g_assert_true(g_file_get_contents("/proc/self/status", &status, NULL, NULL));
  return 1024 * g_ascii_strtoull(strstr(status, "VmData:") + strlen("VmData:"), NULL, 10);
}

static void expect_refusal(const char *name, const char *path, const char *words) {
  struct rlimit before;
  getrlimit(RLIMIT_DATA, &before);
  setrlimit(RLIMIT_DATA, &(struct rlimit){data_bytes() + ALLOWED_BYTES, before.rlim_max});
  g_autoptr(GError) error = NULL;
  g_autofree char *found = sample_read(sample_named(name), path, &error);
  setrlimit(RLIMIT_DATA, &before);
  if (error && !g_error_matches(error, MI_ERROR, MI_ERROR_MEMORY) && strstr(error->message, words))
    return;
  g_test_message("%s: %s", name, error ? error->message : "not refused");
  g_test_fail();
}

typedef struct {
  const char *truth;
  gsize truth_length;
  const char *lie;
  gsize lie_length;
} Edit;

#define EDIT(truth, lie) \
  { truth, sizeof(truth) - 1, lie, sizeof(lie) - 1 }
#define NIFTI_SIZES EDIT("\3\0\5\0\4\0\3\0", "\3\0\xe8\3\xe8\3\xe8\3")
#define NPY_SHAPE EDIT("(3, 4, 5, ), }      ", "(999, 999, 999, ), }")
#define META_SIZES EDIT("DimSize = 5 4 3", "DimSize = 1000 1000 1000")
#define TIFF_WIDTH EDIT("\0\1\3\0\1\0\0\0\5\0", "\0\1\3\0\1\0\0\0\0\x3f")
#define TIFF_HEIGHT EDIT("\1\1\3\0\1\0\0\0\4\0", "\1\1\3\0\1\0\0\0\0\x3f")

static GByteArray *edited(const char *file, const Edit *edits) {
  g_autoptr(GByteArray) sound = sample_bytes(file);
  GString *bytes = g_string_new_len((const char *)sound->data, sound->len);
  for (const Edit *edit = edits; edit->truth; edit++) {
    const char *found = memmem(bytes->str, bytes->len, edit->truth, edit->truth_length);
    if (!found)
      g_error("%s lacks “%s”", file, edit->truth);
    gssize place = found - bytes->str;
    g_string_erase(bytes, place, (gssize)edit->truth_length);
    g_string_insert_len(bytes, place, edit->lie, (gssize)edit->lie_length);
  }
  return g_bytes_unref_to_array(g_string_free_to_bytes(bytes));
}

static void test_sizes(void) {
  static const struct {
    const char *sample, *words;
    Edit edits[4]; // of its first file
  } lies[] = {
      {"nifti", "1000 × 1000 × 1000", {NIFTI_SIZES}},
      {"nifti-frames", "does not hold", {EDIT("\5\0\4\0\3\0\2\0", "\xf4\1\xf4\1\4\0\xe8\3")}},
      {"nifti-2", "damaged", {EDIT("\x20\0\3\0\0\0", "\x20\0\3\0\0\1")}},
      {"mat-4", "damaged", {EDIT("\3\0\0\0\5\0\0\0", "\0\x40\0\0\0\x40\0\0")}},
      {"mha", "1000 × 1000 × 1000", {META_SIZES}},
      {"mha-deflated", "1000 × 1000 × 1000", {META_SIZES}},
      {"mha-deflated",
       "spreads",
       {EDIT("Spacing = 2 2 3", "Spacing = 0.001 0.001 3"),
        EDIT("0.8 0.6 0 -0.6 0.8 0 0 0 1", "0.8 0.6 0 -0.6 0.8 0 0.48 0.36 0.8")}},
      {"mhd", "1000 × 1000 × 1000", {META_SIZES}},
      {"interfile",
       "8000 × 8000 × 3",
       {EDIT("[1] := 5", "[1] := 8000"), EDIT("[2] := 4", "[2] := 8000")}},
      {"npy", "999 × 999 × 999", {NPY_SHAPE}},
      {"den", "cut short", {EDIT("\5\0\0\0\4\0\0\0\3\0", "\xe8\3\0\0\xe8\3\0\0\xe8\3")}},
      {"den-legacy", "cut short", {EDIT("\4\0\5\0\3\0", "\xe8\3\xe8\3\xe8\3")}},
      {"tiff-series", "16128 × 16128", {TIFF_WIDTH, TIFF_HEIGHT}},
      {"tiff-volume", "16128 × 16128", {TIFF_WIDTH, TIFF_HEIGHT}},
      {"tiff-tiles", "damaged", {TIFF_WIDTH, TIFF_HEIGHT}},
      {"mat", "sizes claim", {EDIT("\3\0\0\0\5\0\0\0", "\0\x40\0\0\0\x40\0\0")}},
      {"mat-image", "sizes claim", {EDIT("\3\0\0\0\5\0\0\0", "\0\x40\0\0\0\x40\0\0")}},
      {"mat-image", "sizes claim", {EDIT("\6\0\0\0\x08\0", "\6\0\0\x69\x08\0")}},
      {"nikon",
       "were expected",
       {EDIT("PixelsX=5", "PixelsX=16000"), EDIT("PixelsY=4", "PixelsY=16000")}},
      {"his", "follow the header", {EDIT("\x10\0\0\0\0\0\0\0", "\0\0\0\x10\0\0\0\0")}},
      {"plain-scanner",
       "do not fit",
       {EDIT("Ring\": 16", "Ring\": 16000"), EDIT("Rings\": 2", "Rings\": 1000")}},
      {"plain-scanner",
       "the limit",
       {EDIT("Rings\": 2", "Rings\": 4096"), EDIT("DOI\": 1", "DOI\": 256")}},
      {"scanner",
       "detectors",
       {EDIT("Ring\": 16", "Ring\": 16000"), EDIT("Rings\": 2", "Rings\": 1000")}},
      {"checkpoint", "damaged", {EDIT("\xf0\0\0\0\0\0\0\0", "\0\0\0\xf0\0\0\0\0")}},
      {"siemens-sinogram", "cut short", {EDIT("[1]:=7", "[1]:=8000"), EDIT("[2]:=8", "[2]:=8000")}},
      {"stir", "cut short", {EDIT("[1] := 7", "[1] := 8000"), EDIT("] := 8\n", "] := 8000\n")}},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(lies); i++) {
    const Sample *sample = sample_named(lies[i].sample);
    g_auto(GStrv) files = sample_files(sample);
    g_autofree char *folder = g_strdup_printf("lie-%zu", i);
    const char *path = sample_write(sample, folder);
    g_autoptr(GByteArray) bytes = edited(files[0], lies[i].edits);
    sample_put(folder, files[0], bytes);
    expect_refusal(sample->name, path, lies[i].words);
  }
}

// Long enough to hold what they claim, were they packed as tightly as can be.
static void test_deflated(void) {
  g_autoptr(GByteArray) nifti =
      edited("image.nii", (Edit[]){EDIT("\3\0\5\0\4\0\3\0", "\3\0\xe8\3\xe8\3\x46\0"), {0}});
  MiRandom random = mi_random_new(1, 0);
  for (int i = 0; i < 300000; i++)
    append_little(nifti, mi_random_below(&random, 256), 1);
  g_autoptr(GByteArray) packed = g_byte_array_new();
  append_deflated(packed, nifti->data, nifti->len, TRUE);
  expect_refusal("nifti-gz", sample_put("packed", "image.nii.gz", packed), "1000 × 1000 × 70");

  g_byte_array_set_size(packed, 0);
  append_text(packed, "NDims = 3\nCompressedData = True\nDimSize = 1000 1000 70\n"
                      "ElementType = MET_FLOAT\nElementDataFile = LOCAL\n");
  append_deflated(packed, nifti->data, nifti->len, FALSE);
  expect_refusal("mha-deflated", sample_put("packed", "image.mha", packed), "do not unpack");
}

// The array and the archive agree on its size.
static void test_archive(void) {
  make_bytes("lying.npy", edited("image.npy", (Edit[]){NPY_SHAPE, {0}}));
  make_archive("lying.npz", MI_WORDS("sensitivity.npy"), MI_WORDS("lying.npy"));
  g_autoptr(GByteArray) bytes = sample_bytes("lying.npz");
  guint32 size = 128 + 4U * 999 * 999 * 999;
  memcpy(bytes->data + 22, &size, sizeof size);
  memcpy((guint8 *)memmem(bytes->data, bytes->len, "PK\1\2", 4) + 24, &size, sizeof size);
  expect_refusal("npz-image", sample_put("archive", "image.npz", bytes), "archive claims");
}

static void test_parts(void) {
  const char *path = sample_write(sample_named("parts"), "wide");
  for (const char *const *file = MI_WORDS("part1.nii.json", "part2.nii.json"); *file; file++) {
    g_autoptr(GByteArray) bytes =
        edited(*file, (Edit[]){EDIT(" 5,", " 9000,"), EDIT(" 4,", " 9000,"), {0}});
    sample_put("wide", *file, bytes);
  }
  expect_refusal("parts", path, "not the image");
}

static void test_png(void) {
  g_autoptr(GByteArray) bytes =
      edited("shot_1.png", (Edit[]){EDIT("\0\0\0\5\0\0\0\4", "\0\0\x3f\0\0\0\x3f\0"), {0}});
  guint32 checksum = GUINT32_TO_BE(crc32(0, bytes->data + 12, 17));
  memcpy(bytes->data + 29, &checksum, sizeof checksum);
  expect_refusal("png", sample_put("png-lie", "shot.png", bytes), "Not enough image data");
}

static void test_unwritten_dataset(void) {
  const struct {
    const char *sample, *dataset;
    int rank;
    hsize_t shape[3], chunk[3];
  } cases[] = {{"exchange", "/exchange/data", 3, {9, 16000, 16000}, {1, 100, 100}},
               {"event-hdf5", "/events", 2, {100000000, 8}, {1000, 8}}};
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    const char *path = mi_test_path("unwritten.h5");
    {
      g_auto(MiHid) file = create_hdf5(path);
      g_auto(MiHid) chunks = deflated_chunks(cases[i].rank, cases[i].chunk);
      write_stored_dataset(file, cases[i].dataset, H5T_NATIVE_FLOAT, cases[i].rank, cases[i].shape,
                           NULL, chunks);
    }
    expect_refusal(cases[i].sample, path, "only 0 are stored");
  }
}

// The library copies as many bytes as an object in its heap claims to have.
static void test_hdf5_heap(void) {
  g_autoptr(GByteArray) bytes = sample_bytes("new.mat");
  guint8 *heap = memmem(bytes->data, bytes->len, "GCOL", 4);
  heap[28] = 4; // 16 GiB more for the first object
  expect_refusal("mat-7.3", sample_put("heap", "new.mat", bytes), "crashes or hangs");
}

void add_lying_tests(void) {
  g_test_add_func("/lying/sizes", test_sizes);
  g_test_add_func("/lying/deflated", test_deflated);
  g_test_add_func("/lying/archive", test_archive);
  g_test_add_func("/lying/parts", test_parts);
  g_test_add_func("/lying/hdf5-heap", test_hdf5_heap);
  g_test_add_func("/lying/png", test_png);
  g_test_add_func("/lying/unwritten-dataset", test_unwritten_dataset);
}
