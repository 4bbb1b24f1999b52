#include "io/ct/tiff-pages.h"

#include "base/memory.h"
#include "ct/geometry.h"
#include "io/ct/pictures.h"
#include "io/unpacking.h"

#include <string.h>

#define MAX_TILE_BYTES (4 * MI_TRUSTED_BYTES)

void mi_tiff_clear(MiTiff *file) {
  g_clear_pointer(&file->tiff, TIFFClose);
  g_free(file->reason);
}

G_GNUC_PRINTF(4, 0)
static int keep_reason(TIFF *tiff, void *data, const char *module, const char *format,
                       va_list arguments) {
  MiTiff *file = data;
  if (file && !file->reason) {
    g_autofree char *reason = g_strdup_vprintf(format, arguments);
    file->reason = g_utf8_make_valid(reason, -1);
  }
  return 1;
}

static gboolean fail(const MiTiff *file, GError **error) {
  return mi_fail(error, MI_ERROR_FORMAT, _("“%s” is cut short or damaged: %s."), file->path,
                 file->reason ? file->reason : _("a page is incomplete"));
}

gboolean mi_tiff_open(MiTiff *file, const char *path, const char *mode, MiWriter *writer) {
  TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
  TIFFOpenOptionsSetErrorHandlerExtR(options, keep_reason, file);
  TIFFOpenOptionsSetWarningHandlerExtR(options, keep_reason, NULL);
  file->path = path;
  file->tiff = writer ? TIFFFdOpenExt(mi_writer_dup_descriptor(writer), path, mode, options)
                      : TIFFOpenExt(path, mode, options);
  TIFFOpenOptionsFree(options);
  return file->tiff != NULL;
}

MiIni *mi_tiff_description(const MiTiff *file) {
  const char *text = NULL;
  TIFFGetField(file->tiff, TIFFTAG_IMAGEDESCRIPTION, &text);
  return mi_ini_parse(text && g_str_has_prefix(text, "ImageJ=") ? text : "", file->path, "");
}

GArray *mi_tiff_list_pages(const char *path, GError **error) {
  g_auto(MiTiff) file = {0};
  if (!mi_tiff_open(&file, path, "rm", NULL))
    return fail(&file, error), NULL;
  g_autoptr(MiIni) description = mi_tiff_description(&file);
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

static gboolean find_element(const MiTiff *file, MiElement *element, GError **error) {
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

// Without `page->values`, they are only read through.
static gboolean read_tiles(const MiTiff *file, MiArray *page, GError **error) {
  guint32 width = 0, height = 0;
  TIFFGetField(file->tiff, TIFFTAG_TILEWIDTH, &width);
  TIFFGetField(file->tiff, TIFFTAG_TILELENGTH, &height);
  gsize bytes = mi_size_product((gsize)width * height, mi_element_size(page->element));
  if (bytes == 0 || bytes > MAX_TILE_BYTES)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” has tiles of %u × %u pixels; the limit is %zu bytes."), file->path,
                   width, height, MAX_TILE_BYTES);
  g_autoptr(MiArray) tile = mi_array_new(page->element, 2, (gsize[]){height, width}, error);
  if (!tile)
    return FALSE;
  gsize size = mi_element_size(page->element), rows = page->shape[0], columns = page->shape[1];
  for (gsize top = 0; top < rows; top += height)
    for (gsize left = 0; left < columns; left += width) {
      if (TIFFReadEncodedTile(file->tiff, TIFFComputeTile(file->tiff, left, top, 0, 0),
                              tile->values, (tmsize_t)bytes) <= 0)
        return fail(file, error);
      for (gsize row = top; page->values && row < MIN(top + height, rows); row++)
        memcpy((guint8 *)page->values + (row * columns + left) * size,
               (guint8 *)tile->values + (row - top) * width * size,
               MIN(width, columns - left) * size);
    }
  return TRUE;
}

static gboolean read_strips(const MiTiff *file, MiArray *page, GError **error) {
  tmsize_t total = (tmsize_t)(page->count * mi_element_size(page->element));
  for (tmsize_t done = 0, strip = 0, got; done < total; done += got, strip++)
    if ((got = TIFFReadEncodedStrip(file->tiff, strip, (guint8 *)page->values + done,
                                    total - done)) <= 0)
      return fail(file, error);
  return TRUE;
}

static gboolean read_rows_through(const MiTiff *file, const MiArray *layout, GError **error) {
  g_autofree void *row = g_malloc(layout->shape[1] * mi_element_size(layout->element));
  for (guint32 index = 0; index < layout->shape[0]; index++)
    if (TIFFReadScanline(file->tiff, row, index, 0) < 0)
      return fail(file, error);
  return TRUE;
}

// Whether memory may be set aside for the page. Strips may point to the same bytes, so their sum
// must fit in the file too.
static gboolean check_page(const MiTiff *file, MiArray *layout, GError **error) {
  TIFF *tiff = file->tiff;
  gsize rows = layout->shape[0], columns = layout->shape[1];
  if (MAX(rows, columns) > MI_CT_MAX_PIXELS)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” claims %zu × %zu pixels; the limit is %d a side."), file->path, columns,
                   rows, MI_CT_MAX_PIXELS);
  gsize claimed = rows * columns * mi_element_size(layout->element);
  if (claimed <= MI_TRUSTED_BYTES)
    return TRUE;
  guint64 size = TIFFGetSizeProc(tiff)(TIFFClientdata(tiff)), stored = 0;
  guint32 parts = TIFFIsTiled(tiff) ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff);
  for (guint32 part = 0; part < MIN(parts, size) && stored <= size; part++)
    stored += MIN(TIFFGetStrileByteCount(tiff, part), size + 1);
  guint16 compression = COMPRESSION_NONE;
  TIFFGetField(tiff, TIFFTAG_COMPRESSION, &compression);
  if (stored > size || (compression == COMPRESSION_NONE && claimed > size))
    return mi_fail(
        error, MI_ERROR_FORMAT,
        _("“%s” is cut short or damaged: its %zu bytes do not hold a page of %zu × %zu pixels."),
        file->path, (gsize)size, columns, rows);
  return compression == COMPRESSION_NONE ||
         (TIFFIsTiled(tiff) ? read_tiles(file, layout, error)
                            : read_rows_through(file, layout, error));
}

MiArray *mi_tiff_read_page(const char *path, guint64 page, GError **error) {
  g_auto(MiTiff) file = {0};
  if (!mi_tiff_open(&file, path, "rm", NULL) || (page > 0 && !TIFFSetSubDirectory(file.tiff, page)))
    return fail(&file, error), NULL;
  guint32 columns = 0, rows = 0;
  TIFFGetField(file.tiff, TIFFTAG_IMAGEWIDTH, &columns);
  TIFFGetField(file.tiff, TIFFTAG_IMAGELENGTH, &rows);
  MiElement element = MI_UINT8;
  if (!find_element(&file, &element, error) ||
      !check_page(&file, &(MiArray){element, 2, {rows, columns}}, error))
    return NULL;
  g_autoptr(MiArray) values = mi_array_new(element, 2, (gsize[]){rows, columns}, error);
  if (!values || !(TIFFIsTiled(file.tiff) ? read_tiles : read_strips)(&file, values, error))
    return NULL;
  return g_steal_pointer(&values);
}
