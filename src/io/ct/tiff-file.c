#include "io/ct/pictures.h"
#include "io/ct/readers.h"
#include "io/file.h"
#include "io/ini.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <tiffio.h>

// Beyond this a file needs BigTIFF's 64-bit offsets.
#define CLASSIC_BYTES 4000000000u

typedef struct {
  TIFF *tiff;
  const char *path;
  char *reason; // the library's first complaint
} Tiff;

static void close_tiff(Tiff *file) {
  g_clear_pointer(&file->tiff, TIFFClose);
  g_free(file->reason);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Tiff, close_tiff)

G_GNUC_PRINTF(4, 0)
static int keep_reason(TIFF *tiff, void *data, const char *module, const char *format,
                       va_list arguments) {
  Tiff *file = data;
  if (file && !file->reason) {
    g_autofree char *reason = g_strdup_vprintf(format, arguments);
    file->reason = g_utf8_make_valid(reason, -1);
  }
  return 1;
}

static gboolean fail(const Tiff *file, GError **error) {
  return mi_fail(error, MI_ERROR_FORMAT, _("“%s” is cut short or damaged: %s."), file->path,
                 file->reason ? file->reason : _("a page is incomplete"));
}

// Reads `path`, or writes through `writer` where that is given.
static gboolean open_tiff(Tiff *file, const char *path, const char *mode, MiWriter *writer) {
  TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
  TIFFOpenOptionsSetErrorHandlerExtR(options, keep_reason, file);
  TIFFOpenOptionsSetWarningHandlerExtR(options, keep_reason, NULL);
  file->path = path;
  file->tiff = writer ? TIFFFdOpenExt(mi_writer_dup_descriptor(writer), path, mode, options)
                      : TIFFOpenExt(path, mode, options);
  TIFFOpenOptionsFree(options);
  return file->tiff != NULL;
}

// ImageJ keeps "key=value" lines in the first page's description.
static MiIni *read_description(const Tiff *file) {
  const char *text = NULL;
  TIFFGetField(file->tiff, TIFFTAG_IMAGEDESCRIPTION, &text);
  return mi_ini_parse(text && g_str_has_prefix(text, "ImageJ=") ? text : "", file->path, "");
}

GArray *mi_tiff_list_pages(const char *path, GError **error) {
  g_auto(Tiff) file = {0};
  if (!open_tiff(&file, path, "rm", NULL))
    return fail(&file, error), NULL;
  g_autoptr(MiIni) description = read_description(&file);
  g_autoptr(GArray) pages = g_array_new(FALSE, FALSE, sizeof(guint64));
  gboolean complete = FALSE;
  do {
    guint32 kind = 0;
    guint64 start = TIFFCurrentDirOffset(file.tiff);
    TIFFGetField(file.tiff, TIFFTAG_SUBFILETYPE, &kind);
    if (!(kind & FILETYPE_REDUCEDIMAGE) || pages->len == 0)
      g_array_append_val(pages, start);
    complete = TIFFLastDirectory(file.tiff);
  } while (!complete && TIFFReadDirectory(file.tiff));
  double named = mi_ini_number(description, "images", 0);
  if (named > pages->len)
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("“%s” is cut short, or is an ImageJ stack beyond 4 GB: %.0f pages were "
                          "expected, but %u were found."),
                        path, named, pages->len);
  if (!complete)
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("“%s” is cut short or damaged: %u pages were found, and they point to "
                          "another that was expected."),
                        path, pages->len);
  return g_steal_pointer(&pages);
}

static gboolean find_element(const Tiff *file, MiElement *element, GError **error) {
  guint16 bits = 0, channels = 0, format = 0;
  TIFFGetFieldDefaulted(file->tiff, TIFFTAG_BITSPERSAMPLE, &bits);
  TIFFGetFieldDefaulted(file->tiff, TIFFTAG_SAMPLESPERPIXEL, &channels);
  TIFFGetFieldDefaulted(file->tiff, TIFFTAG_SAMPLEFORMAT, &format);
  const char *kind = format == SAMPLEFORMAT_IEEEFP ? "float"
                     : format == SAMPLEFORMAT_INT  ? "int"
                                                   : "uint";
  g_autofree char *name = g_strdup_printf("%s%u", kind, bits);
  for (*element = 0; channels == 1 && format <= SAMPLEFORMAT_VOID && *element <= MI_FLOAT64;
       ++*element)
    if (g_str_equal(name, mi_element_name(*element)))
      return TRUE;
  return mi_fail(error, MI_ERROR_FORMAT,
                 _("“%s” has %u channels of %s; one grey channel of 8 to 64 bits was expected."),
                 file->path, channels, name);
}

static gboolean read_tiles(const Tiff *file, MiArray *page, GError **error) {
  guint32 width = 0, height = 0;
  TIFFGetField(file->tiff, TIFFTAG_TILEWIDTH, &width);
  TIFFGetField(file->tiff, TIFFTAG_TILELENGTH, &height);
  g_autoptr(MiArray) tile = mi_array_new(page->element, 2, (gsize[]){height, width}, error);
  if (!tile)
    return FALSE;
  gsize size = mi_element_size(page->element), rows = page->shape[0], columns = page->shape[1];
  for (gsize top = 0; top < rows; top += height)
    for (gsize left = 0; left < columns; left += width) {
      if (TIFFReadEncodedTile(file->tiff, TIFFComputeTile(file->tiff, left, top, 0, 0),
                              tile->values, (tmsize_t)(tile->count * size)) <= 0)
        return fail(file, error);
      for (gsize row = top; row < MIN(top + height, rows); row++)
        memcpy((guint8 *)page->values + (row * columns + left) * size,
               (guint8 *)tile->values + (row - top) * width * size,
               MIN(width, columns - left) * size);
    }
  return TRUE;
}

static gboolean read_strips(const Tiff *file, MiArray *page, GError **error) {
  tmsize_t total = (tmsize_t)(page->count * mi_element_size(page->element));
  for (tmsize_t done = 0, strip = 0, got; done < total; done += got, strip++)
    if ((got = TIFFReadEncodedStrip(file->tiff, strip, (guint8 *)page->values + done,
                                    total - done)) <= 0)
      return fail(file, error);
  return TRUE;
}

MiArray *mi_tiff_read_page(const char *path, guint64 page, GError **error) {
  g_auto(Tiff) file = {0};
  if (!open_tiff(&file, path, "rm", NULL) || (page > 0 && !TIFFSetSubDirectory(file.tiff, page)))
    return fail(&file, error), NULL;
  guint32 columns = 0, rows = 0;
  TIFFGetField(file.tiff, TIFFTAG_IMAGEWIDTH, &columns);
  TIFFGetField(file.tiff, TIFFTAG_IMAGELENGTH, &rows);
  MiElement element = MI_UINT8;
  if (!find_element(&file, &element, error))
    return NULL;
  g_autoptr(MiArray) values = mi_array_new(element, 2, (gsize[]){rows, columns}, error);
  if (!values || !(TIFFIsTiled(file.tiff) ? read_tiles : read_strips)(&file, values, error))
    return NULL;
  return g_steal_pointer(&values);
}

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
  g_auto(Tiff) file = {0};
  g_autofree char *description = describe_stack(shape[0], grid);
  errno = 0;
  gboolean written = open_tiff(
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
  g_auto(Tiff) file = {0};
  if (!open_tiff(&file, path, "rm", NULL))
    return FALSE;
  g_autoptr(MiIni) description = read_description(&file);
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
  return (is_volume(path) ? mi_ct_image_describe : mi_ct_file_describe)(path, facts, task, error);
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
