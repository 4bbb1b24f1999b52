// TIFF as a format, and volumes in the way of ImageJ.
#include "io/ct/pictures.h"
#include "io/ct/readers.h"
#include "io/ct/tiff-pages.h"

#include <errno.h>
#include <math.h>
#include <string.h>

// Beyond this a file needs BigTIFF's 64-bit offsets.
#define CLASSIC_BYTES 4000000000u

// ImageJ's origins are the indices at which the coordinates are 0. The resolution tags hold only
// seven digits, so the voxel's sides are written out as well.
static const char *const origin_keys[] = {"xorigin", "yorigin", "zorigin"};
static const char *const voxel_keys[] = {"xspacing", "yspacing", "spacing"};

static char *describe_stack(gsize pages, const MiGrid *grid) {
  GString *text = g_string_new("");
  g_string_printf(text, "ImageJ=1.11a\nimages=%zu\nslices=%zu\n%s", pages, pages,
                  grid ? "unit=mm\n" : "");
  for (int axis = 0; grid && axis < 3; axis++) {
    char voxel[G_ASCII_DTOSTR_BUF_SIZE], origin[G_ASCII_DTOSTR_BUF_SIZE];
    g_string_append_printf(text, "%s=%s\n%s=%s\n", voxel_keys[axis],
                           g_ascii_dtostr(voxel, sizeof voxel, grid->voxel[axis]),
                           origin_keys[axis],
                           g_ascii_dtostr(origin, sizeof origin, mi_grid_index(grid, axis, 0)));
  }
  return g_string_free(text, FALSE);
}

static gboolean write_page(TIFF *tiff, const gsize shape[3], const float *values,
                           const MiGrid *grid) {
  TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, (guint32)shape[2]);
  TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, (guint32)shape[1]);
  TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, (guint32)shape[1]);
  TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 32);
  TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP);
  TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_NONE);
  TIFFSetField(tiff, TIFFTAG_XRESOLUTION, grid ? 1 / grid->voxel[MI_X] : 1.0);
  TIFFSetField(tiff, TIFFTAG_YRESOLUTION, grid ? 1 / grid->voxel[MI_Y] : 1.0);
  tmsize_t bytes = (tmsize_t)(shape[1] * shape[2] * sizeof(float));
  return TIFFWriteRawStrip(tiff, 0, (void *)values, bytes) == bytes && TIFFWriteDirectory(tiff);
}

gboolean mi_tiff_write(const char *path, const gsize shape[3], const float *values,
                       const MiGrid *grid, GError **error) {
  g_autoptr(MiWriter) writer = mi_writer_new(path, error);
  if (!writer)
    return FALSE;
  gsize pixels = shape[1] * shape[2];
  g_auto(MiTiff) file = {0};
  g_autofree char *description = describe_stack(shape[0], grid);
  errno = 0;
  gboolean written = mi_tiff_open(
      &file, path, shape[0] * (pixels * sizeof(float) + 256) > CLASSIC_BYTES ? "w8" : "w", writer);
  written = written && TIFFSetField(file.tiff, TIFFTAG_IMAGEDESCRIPTION, description);
  for (gsize page = 0; written && page < shape[0]; page++)
    written = write_page(file.tiff, shape, values + page * pixels, grid);
  // libtiff names the step that failed, but not why.
  int cause = written ? 0 : errno;
  g_clear_pointer(&file.tiff, TIFFClose);
  if (!written || file.reason)
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s” cannot be written: %s."), path,
                   cause != 0    ? g_strerror(cause)
                   : file.reason ? file.reason
                                 : _("no reason given"));
  return mi_writer_commit(writer, error);
}

static gboolean write_image(const char *path, const MiImage *image, GError **error) {
  const int *size = image->grid.size;
  return mi_tiff_write(path, (gsize[]){size[MI_Z], size[MI_Y], size[MI_X]}, image->values,
                       image->grid_known ? &image->grid : NULL, error);
}

// Completes a grid whose sizes are set. FALSE where the file is not a calibrated volume.
static gboolean read_calibration(const char *path, MiGrid *grid) {
  g_auto(MiTiff) file = {0};
  if (!mi_tiff_open(&file, path, "rm", NULL))
    return FALSE;
  g_autoptr(MiIni) description = mi_tiff_description(&file);
  const char *unit = mi_ini_text(description, "unit", "");
  double mm = mi_length_unit_in_mm(unit);
  float resolution[3] = {1, 1, 1};
  TIFFGetField(file.tiff, TIFFTAG_XRESOLUTION, &resolution[MI_X]);
  TIFFGetField(file.tiff, TIFFTAG_YRESOLUTION, &resolution[MI_Y]);
  MiGrid found = *grid;
  for (int axis = 0; axis < 3; axis++) {
    double middle = (grid->size[axis] - 1) / 2.0;
    found.voxel[axis] = mm * mi_ini_number(description, voxel_keys[axis], 1.0 / resolution[axis]);
    found.centre[axis] =
        (middle - mi_ini_number(description, origin_keys[axis], middle)) * found.voxel[axis];
  }
  if (!mi_ini_text(description, "spacing", NULL) || !mi_grid_check(&found, NULL))
    return FALSE;
  *grid = found;
  return TRUE;
}

static void copy_slices(const float *values, int first, int count, gpointer data) {
  MiImage *image = data;
  memcpy(image->values + mi_grid_offset(&image->grid, 0, 0, first), values,
         mi_grid_offset(&image->grid, 0, 0, count) * sizeof(float));
}

static MiImage *read_image(const char *path, const MiTask *task, GError **error) {
  g_autoptr(MiFrames) pages = mi_picture_file_open(path, error);
  if (!pages)
    return NULL;
  MiGrid grid = {.size = {pages->columns, pages->rows, pages->count}, .voxel = {1, 1, 1}};
  gboolean known = read_calibration(path, &grid);
  g_autoptr(MiImage) image = mi_image_new(&grid, error);
  if (!image || !mi_frames_visit(pages, copy_slices, image, task, error))
    return NULL;
  image->grid_known = known;
  return g_steal_pointer(&image);
}

static gboolean recognise(const MiProbe *probe) {
  static const char signatures[][4] = {"II*\0", "MM\0*", "II+\0", "MM\0+"};
  for (gsize i = 0; i < G_N_ELEMENTS(signatures); i++)
    if (mi_probe_starts_with(probe, signatures[i], 4))
      return TRUE;
  return FALSE;
}

static gboolean is_volume(const char *path) {
  return read_calibration(path, &(MiGrid){.size = {1, 1, 1}});
}

static MiHolds holds_in(const MiProbe *probe) {
  return is_volume(probe->path) ? MI_HOLDS_IMAGE : mi_format_tiff.holds;
}

static gboolean describe(const char *path, MiFacts *facts, const MiTask *task, GError **error) {
  return (is_volume(path) ? mi_image_describe : mi_ct_file_describe)(path, facts, task, error);
}

const MiFormat mi_format_tiff = {
    .name = "tiff",
    .title = N_("TIFF projections or volume"),
    .suffixes = ".tif .tiff",
    .holds = MI_HOLDS_CT_DATA | MI_HOLDS_IMAGE,
    .recognise = recognise,
    .holds_in = holds_in,
    .describe = describe,
    .read_image = read_image,
    .write_image = write_image,
};
