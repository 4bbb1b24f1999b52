#include "io/file.h"
#include "io/samples/making.h"

#include <glib/gstdio.h>
#include <stdio.h>
#include <string.h>
#include <zip.h>

#define VIEWS "view_1.tif view_2.tif view_3.tif"
#define SCANNER "scanner.json scanner.lut scanner.mask"

const Sample samples[] = {
    {"nifti", "nifti", "image.nii"},
    {"nifti-frames", "nifti", "frames.nii frames.nii.json"},
    {"nifti-gz", "nifti", "image.nii.gz"},
    {"dicom", "dicom", "slice.dcm"},
    {"mha", "metaimage", "image.mha"},
    {"mha-deflated", "metaimage", "deflated.mha"},
    {"mhd", "metaimage", "image.mhd image.mhd.raw"},
    {"interfile", "interfile-image", "image.hv image.v"},
    {"npy", "npy", "image.npy"},
    {"npz-image", "npz", "image.npz"},
    {"raw", "raw", "image.raw"},
    {"grid", "image-parameters", "grid.json"},

    {"den", "den", "image.den"},
    {"den-legacy", "den", "legacy.den"},
    {"matrices", "den", "camera.matrices"},
    {"tiff-volume", "tiff", "image.tif"},
    {"tiff-tiles", "tiff", "tiles.tif"},
    {"tiff-series", "series", ". " VIEWS " flat.tif"},
    {"png", "png", "shot_1.png shot_2.png"},
    {"exchange", "ct-hdf5", "exchange.h5"},
    {"nxtomo", "ct-hdf5", "scan.nxs"},
    {"mat", "helsinki", "scan.mat"},
    {"mat-deflated", "helsinki", "deflated.mat"},
    {"mat-image", "helsinki", "recon.mat"},
    {"nikon", "xtekct", "view.xtekct view.ang " VIEWS},
    {"bruker", "skyscan", "view_.log " VIEWS},
    {"rtk", "rtk", "geometry.xml"},
    {"angle-list", NULL, "angles.txt", read_angle_sample},
    {"angle-table", NULL, "angles.csv", read_angle_sample},

    {"scanner", "scanner", SCANNER},
    {"plain-scanner", "scanner", "plain.json"},
    {"lut", "lut", "scanner.lut"},
    {"mask", "mask", "scanner.mask"},
    {"crystal-map", "crystal-map", "crystals.txt"},
    {"his", "histogram", "scan.his"},
    {"shis", "sparse-histogram", "scan.shis"},
    {"lmdat", "list-mode", "scan.lmDat"},
    {"event-csv", "event-csv", "events.csv"},
    {"event-npy", "npy", "events.npy"},
    {"event-npz", "npz", "events.npz"},
    {"event-hdf5", "event-hdf5", "events.h5"},
    {"pandas", "event-hdf5", "frame.h5"},
    {"psf", "psf", "psf.csv"},
    {"variant-psf", "psf", "variant.csv"},

    {"petlink", "petlink", "list.l list.l.hdr"},
    {"petlink-header", "petlink-header", "list.l.hdr list.l"},
    {"siemens-sinogram", "siemens-sinogram", "siemens.s.hdr siemens.s"},
    {"ptd", "siemens-ptd", "list.ptd"},
    {"stir", "stir-sinogram", "stir.hs stir.s stir_delayeds.hs stir_delayeds.s"},
    {"stir-numbers", "stir-sinogram", "stir_delayeds.s stir_delayeds.hs"},
    {"inveon", "inveon", "mouse.lst"},
    {"safir", "safir", "point.safir crystals.txt"},
    {"gate-ascii", "gate-ascii", "runCoincidences.dat rundelay.dat"},
    {"gate-ids", "gate-ascii", "idsCoincidences.dat"},
    {"root", "gate-root", "plain.root"},
    {"root-zlib", "gate-root", "zlib.root"},
    {"lmf", "lmf", "singles.ccs singles.cch"},

    {"pet-study", "study", "pet.michelo scan.lmDat psf.csv " SCANNER},
    {"gate-study", "study", "gate.michelo idsCoincidences.dat plain.json"},
    {"ct-study", "study", "ct.michelo image.den angles.txt"},
    {"phantom", "study", "phantom.michelo"},
    {"lesson", "study", "lesson.michelo"},

    {"checkpoint", NULL, "run.checkpoint", read_checkpoint_sample, TRUE},
    {"parts", NULL, "part1.nii.json part2.nii.json part1.nii part2.nii", read_parts_sample, TRUE},

    {"nifti-2", "nifti", "wide.nii"},
    {"mat-4", "helsinki", "old.mat"},
    {"mat-7.3", "helsinki", "new.mat"},
    {"npy-histogram", "npy", "histogram.npy"},
    {"root-lz4", "gate-root", "lz4.root"},
    {"flags", NULL, "flags.txt", read_flags_sample, TRUE},
    {NULL},
};

const Sample *sample_named(const char *name) {
  const Sample *sample = samples;
  while (!g_str_equal(sample->name, name))
    g_assert_nonnull((++sample)->name);
  return sample;
}

gboolean sample_is_folder(const Sample *sample) {
  return g_str_has_prefix(sample->files, ". ");
}

GStrv sample_files(const Sample *sample) {
  return g_strsplit(sample->files + (sample_is_folder(sample) ? 2 : 0), " ", -1);
}

static const char *path_in(const char *folder, const char *file) {
  g_autofree char *name = g_build_filename(folder, file, NULL);
  return mi_test_path(name);
}

static const char *made_folder;

const char *made_path(const char *file) {
  return path_in(made_folder, file);
}

void samples_make(const char *folder) {
  made_folder = folder;
  g_mkdir_with_parents(mi_test_path(folder), 0700);
  make_image_samples();
  make_ct_samples();
  make_pet_samples();
  make_raw_pet_samples();
  make_study_samples();
  make_job_samples();
}

GByteArray *sample_bytes(const char *file) {
  if (!made_folder)
    samples_make("made");
  g_autoptr(GError) error = NULL;
  GBytes *bytes = mi_file_map(made_path(file), &error);
  g_assert_no_error(error);
  return g_bytes_unref_to_array(bytes);
}

const char *sample_put(const char *folder, const char *file, const GByteArray *bytes) {
  const char *path = path_in(folder, file);
  g_mkdir_with_parents(mi_test_path(folder), 0700);
  // A new file is not flushed to the disk, as one that replaces another is.
  g_unlink(path);
  g_assert_true(g_file_set_contents_full(path, bytes->len ? (const char *)bytes->data : "",
                                         bytes->len, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
  return path;
}

const char *sample_write(const Sample *sample, const char *folder) {
  g_auto(GStrv) files = sample_files(sample);
  for (char **file = files; *file; file++) {
    g_autoptr(GByteArray) bytes = sample_bytes(*file);
    sample_put(folder, *file, bytes);
  }
  return path_in(folder, sample_is_folder(sample) ? "." : files[0]);
}

void make_bytes(const char *file, GByteArray *bytes) {
  sample_put(made_folder, file, bytes);
  g_byte_array_unref(bytes);
}

void make_text(const char *file, const char *text) {
  make_bytes(file, g_byte_array_new_take((guint8 *)g_strdup(text), strlen(text)));
}

void append_little(GByteArray *bytes, guint64 number, guint size) {
  g_byte_array_append(bytes, (guint8 *)&number, size);
}

void append_big(GByteArray *bytes, guint64 number, guint size) {
  for (guint i = size; i-- > 0;)
    append_little(bytes, number >> 8 * i, 1);
}

void append_text(GByteArray *bytes, const char *text) {
  g_byte_array_append(bytes, (const guint8 *)text, strlen(text));
}

void append_deflated(GByteArray *bytes, const void *data, gsize length, gboolean gzip) {
  g_autoptr(GZlibCompressor) compressor = g_zlib_compressor_new(
      gzip ? G_ZLIB_COMPRESSOR_FORMAT_GZIP : G_ZLIB_COMPRESSOR_FORMAT_ZLIB, 1);
  gsize start = bytes->len, room = length + 256, read = 0, written = 0;
  g_byte_array_set_size(bytes, start + room);
  g_assert_cmpint(g_converter_convert(G_CONVERTER(compressor), data, length, bytes->data + start,
                                      room, G_CONVERTER_INPUT_AT_END, &read, &written, NULL),
                  ==, G_CONVERTER_FINISHED);
  g_byte_array_set_size(bytes, start + written);
}

void make_archive(const char *file, const char *const *members, const char *const *files) {
  zip_t *zip = zip_open(made_path(file), ZIP_CREATE | ZIP_TRUNCATE, NULL);
  for (guint i = 0; members[i]; i++) {
    g_assert_cmpint(
        zip_file_add(zip, members[i], zip_source_file(zip, made_path(files[i]), 0, 0), 0), ==, i);
    zip_file_set_mtime(zip, i, 1000000000, 0);
  }
  g_assert_cmpint(zip_close(zip), ==, 0);
}
