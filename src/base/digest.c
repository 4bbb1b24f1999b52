#include "base/digest.h"

#include "base/parallel.h"

#include <string.h>
#include <zlib.h>

// SHA-256 of a large histogram would take longer than its back-projection. So long data are first
// reduced to the CRC-32 of each chunk, on all cores.
#define CHUNK 16384
#define CHUNKS_PER_RUN 256

typedef struct {
  const guint8 *bytes;
  guint32 *sums;
} Chunks;

static void sum_chunks(gsize first, gsize end, guint thread, gpointer data) {
  const Chunks *chunks = data;
  for (gsize i = first; i < end; i++)
    chunks->sums[i] = crc32(0, chunks->bytes + i * CHUNK, CHUNK);
}

MiDigest *mi_digest_new(void) {
  return g_checksum_new(G_CHECKSUM_SHA256);
}

void mi_digest_add(MiDigest *digest, const void *bytes, gsize length) {
  guint64 total = bytes ? length : 0;
  g_checksum_update(digest, (const guint8 *)&total, sizeof total);
  gsize count = total / CHUNK;
  if (count > 0) {
    g_autofree guint32 *sums = g_new(guint32, count);
    mi_parallel_for(count, CHUNKS_PER_RUN, sum_chunks, &(Chunks){bytes, sums});
    g_checksum_update(digest, (const guint8 *)sums, (gssize)(count * sizeof *sums));
  }
  if (total % CHUNK > 0)
    g_checksum_update(digest, (const guint8 *)bytes + count * CHUNK, (gssize)(total % CHUNK));
}

void mi_digest_add_text(MiDigest *digest, const char *text) {
  mi_digest_add(digest, text, text ? strlen(text) + 1 : 0);
}

const char *mi_digest_finish(MiDigest *digest) {
  return g_checksum_get_string(digest);
}
