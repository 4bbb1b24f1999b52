// A short name for any amount of data, to tell whether it has changed. It guards against accidents,
// not against forgery.
#pragma once

#include <glib.h>

#define MI_DIGEST_LENGTH 64

typedef GChecksum MiDigest;

MiDigest *mi_digest_new(void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiDigest, g_checksum_free)

// The length counts too, so where one addition ends and the next begins matters. NULL adds no
// bytes.
void mi_digest_add(MiDigest *digest, const void *bytes, gsize length);
#define MI_DIGEST_ARRAY(digest, array, count) \
  mi_digest_add(digest, array, (count) * sizeof *(array))
// Numbers of any type, by their values.
#define MI_DIGEST_NUMBERS(digest, ...) \
  mi_digest_add(digest, (const double[]){__VA_ARGS__}, sizeof((const double[]){__VA_ARGS__}))
// Accepts NULL.
void mi_digest_add_text(MiDigest *digest, const char *text);

// MI_DIGEST_LENGTH hexadecimal digits, which the digest owns. Nothing can be added afterwards.
const char *mi_digest_finish(MiDigest *digest);
