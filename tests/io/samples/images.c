#include "io/image/grid-json.h"
#include "io/samples/making.h"
#include "support/program.h"

#include <nifti2_io.h>
#include <string.h>

// In explicit little-endian form. `length` is even.
static void append_element(GByteArray *bytes, guint32 tag, const char *kind, const void *value,
                           guint length) {
  gboolean is_long = g_str_equal(kind, "OW");
  append_little(bytes, tag >> 16 | tag << 16, 4);
  append_text(bytes, kind);
  append_little(bytes, is_long ? (guint64)length << 16 : length, is_long ? 6 : 2);
  g_byte_array_append(bytes, value, length);
}

static void make_dicom(void) {
  static const struct {
    guint32 tag;
    const char *kind, *text;
    guint16 number;
  } elements[] = {
      {0x00020010, "UI", "1.2.840.10008.1.2.1"},
      {0x00080060, "CS", "CT"},
      {0x00180050, "DS", "3 "},
      {0x00180060, "DS", "80"},
      {0x0020000e, "UI", "1.23"},
      {0x00200011, "IS", "1 "},
      {0x00200013, "IS", "1 "},
      {0x00200032, "DS", "-4\\-3\\0 "},
      {0x00200037, "DS", "1\\0\\0\\0\\1\\0 "},
      {0x00280002, "US", NULL, 1},
      {0x00280010, "US", NULL, 4},
      {0x00280011, "US", NULL, 5},
      {0x00280030, "DS", "2\\2 "},
      {0x00280100, "US", NULL, 16},
      {0x00280101, "US", NULL, 16},
      {0x00280103, "US", NULL, 1},
  };
  GByteArray *bytes = g_byte_array_new();
  g_byte_array_append(bytes, (guint8[132]){[128] = 'D', 'I', 'C', 'M'}, 132);
  for (gsize i = 0; i < G_N_ELEMENTS(elements); i++) {
    const char *text = elements[i].text;
    append_element(bytes, elements[i].tag, elements[i].kind,
                   text ? (const void *)text : &elements[i].number,
                   text ? (strlen(text) + 1) / 2 * 2 : 2);
  }
  // The converter passes over files that are too small to be an image.
  append_element(bytes, 0x00400280, "ST", (char[512]){0}, 512);
  append_element(bytes, 0x7fe00010, "OW", (gint16[20]){-1000, [7] = 900, 1500}, 40);
  make_bytes("slice.dcm", bytes);
}

static void make_deflated_metaimage(const MiImage *image) {
  GByteArray *bytes = g_byte_array_new();
  append_text(bytes,
              "NDims = 3\nCompressedData = True\nTransformMatrix = 0.8 0.6 0 -0.6 0.8 0 0 0 1\n"
              "ElementSpacing = 2 2 3\nDimSize = 5 4 3\nElementType = MET_FLOAT\n"
              "ElementDataFile = LOCAL\n");
  append_deflated(bytes, image->values, SAMPLE_VALUES * sizeof(float), FALSE);
  make_bytes("deflated.mha", bytes);
}

static void make_nifti_2(const MiImage *image) {
  nifti_2_header header = {
      .sizeof_hdr = sizeof header,
      .magic = "n+2\0\r\n\x1a\n",
      .datatype = DT_FLOAT32,
      .bitpix = 32,
      .dim = {3, 5, 4, 3, 1, 1, 1, 1},
      .pixdim = {1, 2, 2, 3},
      .vox_offset = sizeof header + 4,
      .qform_code = 1,
      .quatern_d = 0.25,
  };
  GByteArray *bytes = g_byte_array_append(g_byte_array_new(), (guint8 *)&header, sizeof header);
  append_little(bytes, 0, 4);
  make_bytes("wide.nii",
             g_byte_array_append(bytes, (guint8 *)image->values, SAMPLE_VALUES * sizeof(float)));
}

void make_image_samples(void) {
  MiGrid grid = {{5, 4, 3}, {1.5, 2.25, 3}, {0.5, -1.25, 0}};
  g_autoptr(MiImage) image = mi_image_new(&grid, NULL);
  for (int i = 0; i < SAMPLE_VALUES; i++)
    image->values[i] = (float)i + 1;
  for (const char *const *file =
           MI_WORDS("image.nii", "image.nii.gz", "image.mha", "image.mhd", "image.hv", "image.npy",
                    "image.raw", "image.den", "image.tif");
       *file; file++)
    g_assert_true(mi_image_write(made_path(*file), image, NULL));
  g_assert_true(mi_grid_json_write(made_path("grid.json"), &grid, NULL));
  g_autoptr(GArray) frames = mi_dynamic_new();
  mi_dynamic_add(frames, image, (MiTimeSpan){0, 1});
  mi_dynamic_add(frames, image, (MiTimeSpan){1, 2});
  const char *path = made_path("frames.nii");
  g_assert_true(mi_dynamic_format_for(path, NULL)->write_frames(path, frames, NULL));
  make_text("frames.nii.json", "{\"result\": {\"frames\": [[0, 0.5], [0.5, 2]]}}\n");
  make_archive("image.npz", MI_WORDS("sensitivity.npy"), MI_WORDS("image.npy"));
  make_deflated_metaimage(image);
  make_nifti_2(image);
  make_dicom();
}
