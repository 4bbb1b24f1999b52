// The records of a ROOT file: a key, and a payload that may be compressed. Numbers are big-endian.
#pragma once

#include "base/error.h"

// Reading past the end gives zeros, and sets `failed`.
typedef struct {
  const guint8 *next, *end;
  gboolean failed;
} MiRootReader;

// NULL past the end.
const guint8 *mi_root_take(MiRootReader *reader, guint64 length);
guint64 mi_root_number(MiRootReader *reader, int size);
// Cut to fit `text`, which may be NULL.
#define MI_ROOT_NAME_SIZE 64
void mi_root_string(MiRootReader *reader, char text[MI_ROOT_NAME_SIZE]);

typedef struct {
  guint64 position;
  guint32 total_bytes, raw_bytes, key_bytes, cycle;
  char class_name[MI_ROOT_NAME_SIZE], name[MI_ROOT_NAME_SIZE];
} MiRootKey;

MiRootReader mi_root_reader_at(GBytes *file, guint64 position);
// Leaves the reader after the key's title.
MiRootKey mi_root_key(MiRootReader *reader);
// Unpacks the payload into `buffer`. The error does not name the file.
gboolean mi_root_payload(GByteArray *buffer, GBytes *file, const MiRootKey *key, GError **error);
