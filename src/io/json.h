// JSON files, through Jansson, with errors that name the file and the key.
#pragma once

#include "base/error.h"

#include <jansson.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

// The top level must be an object, with no key given twice.
json_t *mi_json_read(const char *path, GError **error);
// `path` is only named in errors.
json_t *mi_json_parse(const char *text, const char *path, GError **error);
// Puts the keys of all objects in `value` into lower case.
void mi_json_lower_keys(json_t *value);
// Indented, and ending with a line break.
char *mi_json_print(const json_t *root);
gboolean mi_json_write(const char *path, const json_t *root, GError **error);

// Unlike Jansson's own, these never give NULL: what JSON cannot hold becomes null, or U+FFFD.
json_t *mi_json_number(double number);
json_t *mi_json_string(const char *text);
json_t *mi_json_numbers(const double *numbers, gsize count);

// Reads the members of one object, and keeps the first error.
typedef struct {
  const json_t *object;
  const char *path;
  GError *error;
} MiJsonReader;

// The member, or NULL where it is absent or null. A key in another letter case is found too.
json_t *mi_json_member(const MiJsonReader *reader, const char *key);
// The member must be there and within the range, ends included. On error they give `low`.
double mi_json_get_number(MiJsonReader *reader, const char *key, double low, double high);
int mi_json_get_integer(MiJsonReader *reader, const char *key, int low, int high);
// Borrowed. On error it gives "".
const char *mi_json_get_string(MiJsonReader *reader, const char *key);
// Hands over the error, if any.
gboolean mi_json_finish(MiJsonReader *reader, GError **error);
