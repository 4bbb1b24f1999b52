// The "key := value" lines in the Interfile headers of Siemens and STIR. Keys ignore case, blanks
// and their leading marks. The first error is kept, as in MiJsonReader.
#pragma once

#include "base/array.h"

typedef struct {
  GHashTable *entries;
  const char *path;
  GError *error;
} MiKeys;

// Starts the entries that other programs are to take for comments.
#define MI_OWN_KEY_MARK "; michelo"

// `path` is named in errors, and must outlive the result.
MiKeys mi_keys_parse(const char *text, const char *path);
void mi_keys_clear(MiKeys *keys);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiKeys, mi_keys_clear)

// NULL where the key is absent or has no value.
const char *mi_keys_text(const MiKeys *keys, const char *key);
// `key`, unless only `other` is there.
const char *mi_keys_either(const MiKeys *keys, const char *key, const char *other);
// Whether the value contains `words`, in any case.
gboolean mi_keys_mention(const MiKeys *keys, const char *key, const char *words);
// An absent key gives `fallback`, or is an error where that is NAN. On error they give `low`.
double mi_keys_number(MiKeys *keys, const char *key, double low, double high, double fallback);
int mi_keys_integer(MiKeys *keys, const char *key, int low, int high, double fallback);
// The ints of "{1,2,3}" or "1". Empty where the key is absent.
GArray *mi_keys_list(MiKeys *keys, const char *key);
// From the number format and the bytes per pixel.
MiElement mi_keys_element(MiKeys *keys);
// The existing file that the key names, or NULL.
char *mi_keys_file(MiKeys *keys, const char *key);

// Fails where the name of `path`, or of a file named after it, could not be a value.
gboolean mi_keys_check_name(const char *path, GError **error);

// Keeps the error, unless there is one. The sentence follows the file's name.
void mi_keys_fail(MiKeys *keys, const char *format, ...) G_GNUC_PRINTF(2, 3);
// Hands over the error, if any.
gboolean mi_keys_finish(MiKeys *keys, GError **error);
