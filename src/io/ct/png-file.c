#include "io/ct/pictures.h"
#include "io/ct/readers.h"
#include "io/file.h"
#include "io/unpacking.h"

#include <png.h>
#include <string.h>

#define SIGNATURE "\x89PNG\r\n\x1a\n"

// All that changes after setjmp() lives here, outside the frame that it returns to.
typedef struct {
  const guint8 *bytes;
  gsize left;
  gsize allowed;    // the bytes that the picture may take
  guint8 *row;      // for a picture that is larger, and so is only read through
  MiArray *samples; // [row][column][channel]
  char *reason;
} Decoding;

static void take_bytes(png_structp png, png_bytep target, size_t length) {
  Decoding *decoding = png_get_io_ptr(png);
  if (length > decoding->left)
    png_error(png, _("more image data were expected where the file ends"));
  memcpy(target, decoding->bytes, length);
  decoding->bytes += length;
  decoding->left -= length;
}

static void give_up(png_structp png, const char *reason) {
  ((Decoding *)png_get_error_ptr(png))->reason = g_utf8_make_valid(reason, -1);
  png_longjmp(png, 1);
}

static void ignore(png_structp png, const char *warning) {
}

static gboolean decode(png_structp png, png_infop info, Decoding *decoding, GError **error) {
  if (setjmp(png_jmpbuf(png)))
    return FALSE;
  png_set_read_fn(png, decoding, take_bytes);
  png_set_user_limits(png, MI_CT_MAX_PIXELS, MI_CT_MAX_PIXELS);
  // Of the optional chunks none is needed, and some are compressed.
  png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
  png_read_info(png, info);
  png_set_expand(png);
  png_set_strip_alpha(png);
  if (G_BYTE_ORDER == G_LITTLE_ENDIAN)
    png_set_swap(png);
  int passes = png_set_interlace_handling(png);
  png_read_update_info(png, info);
  gsize shape[] = {png_get_image_height(png, info), png_get_image_width(png, info),
                   png_get_channels(png, info)};
  gsize row_bytes = png_get_rowbytes(png, info);
  if (shape[0] * row_bytes > decoding->allowed)
    decoding->row = g_malloc(row_bytes);
  else if (!(decoding->samples = mi_array_new(
                 png_get_bit_depth(png, info) == 16 ? MI_UINT16 : MI_UINT8, 3, shape, error)))
    return FALSE;
  for (gsize row = 0; row < passes * shape[0]; row++)
    png_read_row(png,
                 decoding->row ? decoding->row
                               : (guint8 *)decoding->samples->values + row % shape[0] * row_bytes,
                 NULL);
  return TRUE;
}

// Leaves `*samples` NULL for a sound picture of more than `allowed` bytes.
static gboolean read_samples(MiArray **samples, GBytes *file, gsize allowed, const char *path,
                             GError **error) {
  Decoding decoding = {g_bytes_get_data(file, NULL), g_bytes_get_size(file), allowed};
  png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &decoding, give_up, ignore);
  png_infop info = png_create_info_struct(png);
  gboolean decoded = decode(png, info, &decoding, error);
  png_destroy_read_struct(&png, &info, NULL);
  *samples = decoding.samples;
  g_free(decoding.row);
  g_autofree char *reason = decoding.reason;
  return reason
             ? mi_fail(error, MI_ERROR_FORMAT, _("“%s” is cut short or damaged: %s."), path, reason)
             : decoded;
}

// A grey picture may be stored as three equal channels.
static gboolean keep_grey(MiArray *samples) {
  gsize size = mi_element_size(samples->element), channels = samples->shape[2];
  guint8 *bytes = samples->values;
  samples->rank = 2;
  samples->count /= channels;
  for (gsize i = 0; channels > 1 && i < samples->count; i++) {
    const guint8 *pixel = bytes + i * channels * size;
    if (memcmp(pixel, pixel + size, (channels - 1) * size) != 0)
      return FALSE;
    memmove(bytes + i * size, pixel, size);
  }
  return TRUE;
}

MiArray *mi_png_read(const char *path, GError **error) {
  g_autoptr(GBytes) file = mi_file_map(path, error);
  g_autoptr(MiArray) samples = NULL;
  if (!file || !read_samples(&samples, file, MI_TRUSTED_BYTES, path, error) ||
      (!samples && !read_samples(&samples, file, G_MAXSIZE, path, error)))
    return NULL;
  if (!keep_grey(samples))
    return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” is in colour; a grey image was expected."),
                        path);
  return g_steal_pointer(&samples);
}

static gboolean recognise(const MiProbe *probe) {
  return mi_probe_starts_with(probe, SIGNATURE, strlen(SIGNATURE));
}

const MiFormat mi_format_png = {
    .name = "png",
    .title = N_("PNG projections"),
    .suffixes = ".png",
    .holds = MI_HOLDS_CT_DATA,
    .recognise = recognise,
    .describe = mi_ct_file_describe,
};
