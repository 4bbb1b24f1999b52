#include "io/json.h"

#include "io/file.h"
#include "io/text.h"

#include <math.h>
#include <string.h>

// Whether a comma stands between digits next to `position`.
static gboolean is_near_decimal_comma(const char *text, int position) {
  const char *digits = text + CLAMP(position, 0, (gssize)strlen(text));
  while (digits > text && g_ascii_isdigit(digits[-1]))
    digits--;
  return digits - text >= 2 && digits[-1] == ',' && g_ascii_isdigit(digits[-2]) &&
         g_ascii_isdigit(*digits);
}

json_t *mi_json_parse(const char *text, const char *path, GError **error) {
  json_error_t problem;
  g_autoptr(json_t) root = json_loads(text, JSON_REJECT_DUPLICATES, &problem);
  if (!root) {
    g_autofree char *cause = g_utf8_make_valid(problem.text, -1);
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        is_near_decimal_comma(text, problem.position)
                            ? _("“%s” is not valid JSON: line %d: %s. Write decimals with a point.")
                            : _("“%s” is not valid JSON: line %d: %s."),
                        path, problem.line, cause);
  }
  if (!json_is_object(root))
    return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” must hold one JSON object, “{ … }”."),
                        path);
  return g_steal_pointer(&root);
}

json_t *mi_json_read(const char *path, GError **error) {
  g_autofree char *text = mi_text_read(path, error);
  return text ? mi_json_parse(text, path, error) : NULL;
}

void mi_json_lower_keys(json_t *value) {
  for (gsize i = 0; i < json_array_size(value); i++)
    mi_json_lower_keys(json_array_get(value, i));
  g_autoptr(json_t) members = json_is_object(value) ? json_copy(value) : NULL;
  json_object_clear(value);
  for (void *iter = json_object_iter(members); iter; iter = json_object_iter_next(members, iter)) {
    g_autofree char *key = g_ascii_strdown(json_object_iter_key(iter), -1);
    mi_json_lower_keys(json_object_iter_value(iter));
    json_object_set(value, key, json_object_iter_value(iter));
  }
}

static int append_chunk(const char *chunk, size_t length, void *text) {
  g_string_append_len(text, chunk, (gssize)length);
  return 0;
}

char *mi_json_print(const json_t *root) {
  GString *text = g_string_new("");
  json_dump_callback(root, append_chunk, text, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
  return g_string_free(g_string_append_c(text, '\n'), FALSE);
}

gboolean mi_json_write(const char *path, const json_t *root, GError **error) {
  g_autofree char *text = mi_json_print(root);
  return mi_file_write(path, text, strlen(text), error);
}

json_t *mi_json_number(double number) {
  if (!isfinite(number))
    return json_null();
  gboolean whole = number == floor(number) && fabs(number) < 0x1p53;
  return whole ? json_integer((json_int_t)number) : json_real(number);
}

json_t *mi_json_string(const char *text) {
  if (!text)
    return json_null();
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  return json_string(valid);
}

json_t *mi_json_numbers(const double *numbers, gsize count) {
  json_t *array = json_array();
  for (gsize i = 0; i < count; i++)
    json_array_append_new(array, mi_json_number(numbers[i]));
  return array;
}

json_t *mi_json_member(const MiJsonReader *reader, const char *key) {
  json_t *object = (json_t *)reader->object;
  json_t *member = json_object_get(object, key);
  for (void *iter = json_object_iter(object); iter && !member;
       iter = json_object_iter_next(object, iter))
    if (g_ascii_strcasecmp(json_object_iter_key(iter), key) == 0)
      member = json_object_iter_value(iter);
  return json_is_null(member) ? NULL : member;
}

static void refuse(MiJsonReader *reader, const char *key, const char *expected) {
  if (reader->error)
    return;
  const json_t *member = mi_json_member(reader, key);
  if (!member) {
    g_set_error(&reader->error, MI_ERROR, MI_ERROR_FORMAT, _("“%s” lacks the key “%s” (%s)."),
                reader->path, key, expected);
    return;
  }
  g_autoptr(GString) found = g_string_new("");
  json_dump_callback(member, append_chunk, found,
                     JSON_ENCODE_ANY | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(9));
  g_set_error(&reader->error, MI_ERROR, MI_ERROR_FORMAT, _("“%s”: “%s” must be %s, not %.60s."),
              reader->path, key, expected, found->str);
}

static double get_in_range(MiJsonReader *reader, const char *key, double low, double high,
                           gboolean whole) {
  const json_t *member = mi_json_member(reader, key);
  double number = json_is_number(member) ? json_number_value(member) : NAN;
  if (number >= low && number <= high && (!whole || number == floor(number)))
    return number;
  g_autofree char *expected = g_strdup_printf(
      whole ? _("a whole number from %.10g to %.10g") : _("a number from %g to %g"), low, high);
  refuse(reader, key, expected);
  return low;
}

double mi_json_get_number(MiJsonReader *reader, const char *key, double low, double high) {
  return get_in_range(reader, key, low, high, FALSE);
}

int mi_json_get_integer(MiJsonReader *reader, const char *key, int low, int high) {
  return (int)get_in_range(reader, key, low, high, TRUE);
}

const char *mi_json_get_string(MiJsonReader *reader, const char *key) {
  const char *text = json_string_value(mi_json_member(reader, key));
  if (!text)
    refuse(reader, key, _("text in quotes"));
  return text ? text : "";
}

gboolean mi_json_finish(MiJsonReader *reader, GError **error) {
  if (!reader->error)
    return TRUE;
  g_propagate_error(error, g_steal_pointer(&reader->error));
  return FALSE;
}
