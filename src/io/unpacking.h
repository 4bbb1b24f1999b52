// What a compressed file may claim to hold, and reading deflated bytes without keeping them.
#pragma once

#include <glib.h>
#include <zlib.h>

// So much memory is set aside on a header's word. For more, the data must be shown to be there.
#define MI_TRUSTED_BYTES ((gsize)32 << 20)
// Deflate cannot shrink anything further.
#define MI_MAX_DEFLATE_RATIO 1032

// A stream of zlib's, or the members of a gzip file one after another.
typedef struct {
  z_stream stream;
  const guint8 *end;
} MiInflater;

void mi_inflater_init(MiInflater *inflater, const guint8 *bytes, gsize length);
void mi_inflater_clear(MiInflater *inflater);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiInflater, mi_inflater_clear)
// FALSE where the stream ends or is damaged before `length` bytes. A NULL `target` skips them.
gboolean mi_inflater_read(MiInflater *inflater, void *target, gsize length);

// Whether memory may be set aside for the `claimed` bytes of such a stream.
gboolean mi_deflated_can_hold(const guint8 *bytes, gsize length, gsize claimed);
