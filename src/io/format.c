#include "io/format.h"

#include "io/file.h"
#include "io/text.h"

#include <string.h>

#define HEAD_LENGTH 65536

const MiFormat *mi_format_at(guint index) {
  const MiFormat *const *tables[] = {mi_image_formats, mi_pet_formats, mi_ct_formats};
  for (gsize table = 0; table < G_N_ELEMENTS(tables); table++)
    for (const MiFormat *const *format = tables[table]; *format; format++)
      if (index-- == 0)
        return *format;
  return NULL;
}

gboolean mi_format_has_suffix(const MiFormat *format, const char *path) {
  g_auto(GStrv) suffixes = g_strsplit(format->suffixes ? format->suffixes : "", " ", -1);
  for (guint i = 0; suffixes[i]; i++)
    if (mi_path_has_suffix(path, suffixes[i]))
      return TRUE;
  return FALSE;
}

gboolean mi_probe_starts_with(const MiProbe *probe, const void *bytes, gsize length) {
  return probe->head_length >= length && memcmp(probe->head, bytes, length) == 0;
}

gboolean mi_probe_has_json_key(const MiProbe *probe, const char *key) {
  g_autofree char *quoted = g_strdup_printf("\"%s\"", key);
  return probe->text && probe->text[strspn(probe->text, " \t\n")] == '{' &&
         strcasestr(probe->text, quoted);
}

// Content and name together beat content alone, which beats the name alone.
static const MiFormat *best_format(const MiProbe *probe) {
  const MiFormat *best = NULL, *format = NULL;
  int best_score = 0;
  for (guint i = 0; (format = mi_format_at(i)); i++) {
    int score = (format->recognise && format->recognise(probe) ? 2 : 0) +
                (!probe->is_folder && mi_format_has_suffix(format, probe->path) ? 1 : 0);
    if (score > best_score) {
      best = format;
      best_score = score;
    }
  }
  return best;
}

// Gives the fault in its syntax, if there is one.
static const MiFormat *refuse_json(const char *path, GError **error) {
  g_autoptr(json_t) root = mi_json_read(path, error);
  return !root ? NULL
               : mi_fail_null(error, MI_ERROR_FORMAT,
                              _("“%s” is JSON, but has the keys of neither a scanner "
                                "(“detsPerRing”), image parameters (“nx”), a study nor a lesson."),
                              path);
}

const MiFormat *mi_format_recognise(const char *path, MiHolds *holds, GError **error) {
  MiProbe probe = {.path = path, .is_folder = g_file_test(path, G_FILE_TEST_IS_DIR)};
  g_autoptr(GBytes) bytes = NULL;
  g_autofree char *text = NULL;
  if (!probe.is_folder) {
    if (!(bytes = mi_file_peek(path, error)))
      return NULL;
    probe.head = g_bytes_get_data(bytes, NULL);
    probe.size = g_bytes_get_size(bytes);
    probe.head_length = MIN(probe.size, HEAD_LENGTH);
    probe.text = text = mi_text_decode(probe.head, probe.head_length);
  }
  const MiFormat *format = best_format(&probe);
  if (!format && mi_path_has_suffix(path, ".json") && !probe.is_folder)
    return refuse_json(path, error);
  if (!format)
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        probe.is_folder
                            ? _("The folder “%s” holds no series of images that Michelo reads.")
                            : _("“%s” is in no format that Michelo knows by content or by name. "
                                "“michelo-cli formats” lists them."),
                        path);
  if (holds)
    *holds = format->holds_in ? format->holds_in(&probe) : format->holds;
  return format;
}

void mi_error_name_file(GError **error, const char *path) {
  if (error && *error && !mi_error_is_cancelled(*error) && !strstr((*error)->message, path))
    g_prefix_error(error, "“%s”: ", path);
}

gboolean mi_file_describe(const char *path, MiFacts *facts, const MiTask *task, GError **error) {
  const MiFormat *format = mi_format_recognise(path, NULL, error);
  if (!format)
    return FALSE;
  mi_facts_say(facts, _("Format"), "%s", _(format->title));
  mi_facts_put(facts, "format", json_string(format->name));
  gboolean described = format->describe
                           ? format->describe(path, facts, task, error)
                           : !format->read_image || mi_image_describe(path, facts, task, error);
  mi_error_name_file(error, path);
  return described;
}
