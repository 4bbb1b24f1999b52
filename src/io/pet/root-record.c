#include "io/pet/root-record.h"

#include "io/unpacking.h"

#include <lz4.h>
#include <lzma.h>
#include <string.h>
#include <zstd.h>

#define LONG_STRING 255
#define WIDE_KEY_VERSION 1000
#define BLOCK_HEADER 9
#define LZ4_CHECKSUM 8
#define MAX_PAYLOAD (1U << 30)
#define MAX_XZ_MEMORY (128U << 20)

const guint8 *mi_root_take(MiRootReader *reader, guint64 length) {
  reader->failed |= length > (guint64)(reader->end - reader->next);
  if (reader->failed)
    return NULL;
  reader->next += length;
  return reader->next - length;
}

guint64 mi_root_number(MiRootReader *reader, int size) {
  const guint8 *bytes = mi_root_take(reader, size);
  guint64 number = 0;
  for (int i = 0; bytes && i < size; i++)
    number = number << 8 | bytes[i];
  return number;
}

void mi_root_string(MiRootReader *reader, char text[MI_ROOT_NAME_SIZE]) {
  guint64 length = mi_root_number(reader, 1);
  length = length == LONG_STRING ? mi_root_number(reader, 4) : length;
  const char *letters = (const char *)mi_root_take(reader, length);
  if (text)
    g_snprintf(text, MI_ROOT_NAME_SIZE, "%.*s", (int)MIN(length, MI_ROOT_NAME_SIZE),
               letters ? letters : "");
}

MiRootReader mi_root_reader_at(GBytes *file, guint64 position) {
  const guint8 *bytes = g_bytes_get_data(file, NULL);
  MiRootReader reader = {bytes, bytes + g_bytes_get_size(file)};
  mi_root_take(&reader, position);
  return reader;
}

MiRootKey mi_root_key(MiRootReader *reader) {
  MiRootKey key = {.total_bytes = mi_root_number(reader, 4)};
  int width = mi_root_number(reader, 2) > WIDE_KEY_VERSION ? 8 : 4;
  key.raw_bytes = mi_root_number(reader, 4);
  mi_root_take(reader, 4); // the date
  key.key_bytes = mi_root_number(reader, 2);
  key.cycle = mi_root_number(reader, 2);
  key.position = mi_root_number(reader, width);
  mi_root_take(reader, width); // the directory
  mi_root_string(reader, key.class_name);
  mi_root_string(reader, key.name);
  mi_root_string(reader, NULL);
  return key;
}

// Returns the number of bytes that the block gave.
static gsize unpack_block(guint8 *target, gsize size, const guint8 *method, const guint8 *packed,
                          gsize length) {
  if (memcmp(method, "ZL", 2) == 0) {
    uLongf made = size;
    return uncompress(target, &made, packed, length) == Z_OK ? made : 0;
  }
  if (memcmp(method, "ZS", 2) == 0)
    return ZSTD_decompress(target, size, packed, length);
  if (memcmp(method, "L4", 2) == 0 && length > LZ4_CHECKSUM)
    return LZ4_decompress_safe((const char *)packed + LZ4_CHECKSUM, (char *)target,
                               (int)(length - LZ4_CHECKSUM), (int)size);
  size_t made = 0;
  return memcmp(method, "XZ", 2) == 0 &&
                 lzma_stream_buffer_decode(&(uint64_t){MAX_XZ_MEMORY}, 0, NULL, packed,
                                           &(size_t){0}, length, target, &made, size) == LZMA_OK
             ? made
             : 0;
}

static gsize three_bytes(const guint8 *bytes) {
  return bytes[0] | bytes[1] << 8 | bytes[2] << 16; // these alone are little-endian
}

// Unpacks the blocks one after another into `buffer`, or without `keep` each over the last.
static gboolean unpack_blocks(GByteArray *buffer, MiRootReader blocks, gsize total, gboolean keep) {
  for (gsize done = 0, size = 0; done < total; done += size) {
    const guint8 *header = mi_root_take(&blocks, BLOCK_HEADER);
    gsize length = header ? three_bytes(header + 3) : 0, start = keep ? done : 0;
    size = header ? three_bytes(header + 6) : 0;
    const guint8 *packed = mi_root_take(&blocks, length);
    if (!packed || size == 0 || size > total - done ||
        unpack_block(g_byte_array_set_size(buffer, start + size)->data + start, size, header,
                     packed, length) != size)
      return FALSE;
  }
  return TRUE;
}

gboolean mi_root_payload(GByteArray *buffer, GBytes *file, const MiRootKey *key, GError **error) {
  MiRootReader record = mi_root_reader_at(file, key->position);
  const guint8 *start = mi_root_take(&record, key->total_bytes);
  if (!start || key->key_bytes > key->total_bytes || key->raw_bytes > MAX_PAYLOAD)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("It is cut short or damaged: the record at byte %zu does not fit in it."),
                   (gsize)key->position);
  MiRootReader blocks = {start + key->key_bytes, record.next};
  g_byte_array_set_size(buffer, 0);
  if (key->total_bytes - key->key_bytes == key->raw_bytes)
    return g_byte_array_append(buffer, blocks.next, key->raw_bytes) != NULL;
  return ((key->raw_bytes <= MI_TRUSTED_BYTES ||
           unpack_blocks(buffer, blocks, key->raw_bytes, FALSE)) &&
          unpack_blocks(buffer, blocks, key->raw_bytes, TRUE)) ||
         mi_fail(error, MI_ERROR_FORMAT,
                 _("The record at byte %zu cannot be unpacked with zlib, LZ4, zstd or xz."),
                 (gsize)key->position);
}
