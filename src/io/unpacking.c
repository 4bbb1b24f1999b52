#include "io/unpacking.h"

#include "base/array.h"
#include "base/memory.h"

#define EITHER_WRAPPER (MAX_WBITS + 32)
#define LEAST_GZIP_LENGTH 18

void mi_inflater_init(MiInflater *inflater, const guint8 *bytes, gsize length) {
  *inflater = (MiInflater){.stream.next_in = (Bytef *)bytes, .end = bytes + length};
  inflateInit2(&inflater->stream, EITHER_WRAPPER);
}

void mi_inflater_clear(MiInflater *inflater) {
  inflateEnd(&inflater->stream);
}

gboolean mi_inflater_read(MiInflater *inflater, void *target, gsize length) {
  z_stream *stream = &inflater->stream;
  guint8 skipped[1 << 16];
  for (gsize done = 0; done < length;) {
    uInt part = MIN(length - done, sizeof skipped);
    stream->avail_in = MIN(inflater->end - stream->next_in, G_MAXINT);
    stream->next_out = target ? (guint8 *)target + done : skipped;
    stream->avail_out = part;
    int status = inflate(stream, Z_NO_FLUSH);
    if ((status == Z_STREAM_END ? inflateReset(stream) : status) != Z_OK)
      return FALSE;
    done += part - stream->avail_out;
  }
  return TRUE;
}

// A gzip file ends with the low 32 bits of its content's length.
static gboolean gzip_agrees(const guint8 *bytes, gsize length, gsize claimed) {
  return length >= LEAST_GZIP_LENGTH && bytes[0] == 0x1f && bytes[1] == 0x8b &&
         mi_element_get(bytes + length - 4, MI_UINT32, 0) == (guint32)claimed;
}

gboolean mi_deflated_can_hold(const guint8 *bytes, gsize length, gsize claimed) {
  if (claimed > mi_size_product(length, MI_MAX_DEFLATE_RATIO))
    return FALSE;
  if (claimed <= MI_TRUSTED_BYTES || gzip_agrees(bytes, length, claimed))
    return TRUE;
  g_auto(MiInflater) inflater;
  mi_inflater_init(&inflater, bytes, length);
  return mi_inflater_read(&inflater, NULL, claimed);
}
