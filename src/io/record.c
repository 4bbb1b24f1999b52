#include "io/record.h"

#include "io/neighbour.h"
#include "io/study-file.h"

#include <glib/gstdio.h>

char *mi_record_path(const char *result_path) {
  return g_strconcat(result_path, ".json", NULL);
}

static json_t *time_text(gint64 unix_seconds) {
  g_autoptr(GDateTime) time = g_date_time_new_from_unix_utc(unix_seconds);
  g_autofree char *text = time ? g_date_time_format_iso8601(time) : NULL;
  return mi_json_string(text);
}

static json_t *describe_inputs(const MiRecord *record) {
  json_t *inputs = json_object();
  for (guint i = 0; i < record->known->len; i++) {
    const MiSetting *setting = record->known->pdata[i];
    const char *path = mi_settings_path(record->settings, setting);
    GStatBuf status;
    if (path && g_stat(path, &status) == 0)
      json_object_set_new(inputs, setting->key,
                          json_pack("{sI so}", "bytes", (json_int_t)status.st_size, "modified",
                                    time_text(status.st_mtime)));
  }
  return inputs;
}

gboolean mi_record_write(const char *result_path, const MiRecord *record, GError **error) {
  g_autofree char *path = mi_record_path(result_path);
  g_autoptr(json_t) root = mi_study_to_json(path, record->settings, record->known, error);
  if (!root)
    return FALSE;
  json_t *result = json_pack("{ss so so sb so so}", "program", "Michelo " MI_VERSION, "made",
                             time_text(g_get_real_time() / G_USEC_PER_SEC), "unit",
                             mi_json_string(record->unit), "calibrated", FALSE, "inputs",
                             describe_inputs(record), "facts", json_deep_copy(record->facts->json));
  json_object_set_new(root, "result", result);
  if (record->frames) {
    json_t *spans = json_array();
    for (guint i = 0; i < record->frames->len; i++) {
      MiTimeSpan span = mi_dynamic_at(record->frames, i)->span;
      json_array_append_new(spans, mi_json_numbers((double[]){span.start, span.end}, 2));
    }
    json_object_set_new(result, "frames", spans);
  }
  return mi_json_write(path, root, error);
}

gboolean mi_record_read_times(const char *result_path, GArray *frames, GError **error) {
  g_autofree char *usual = mi_record_path(result_path), *path = mi_path_as_stored(usual);
  if (!g_file_test(path, G_FILE_TEST_EXISTS))
    return TRUE;
  // A single volume is of use without its time.
  g_autoptr(json_t) root = mi_json_read(path, frames->len > 1 ? error : NULL);
  if (!root)
    return frames->len == 1;
  mi_json_lower_keys(root);
  const json_t *spans = json_object_get(json_object_get(root, "result"), "frames");
  for (guint i = 0; json_array_size(spans) == frames->len && i < frames->len; i++) {
    MiTimeSpan *span = &g_array_index(frames, MiFrameImage, i).span;
    if (json_unpack(json_array_get(spans, i), "[FF!]", &span->start, &span->end) != 0)
      return mi_fail(error, MI_ERROR_FORMAT,
                     _("“%s”: frame %u must have a start and an end. Write decimals with a point."),
                     path, i);
  }
  return TRUE;
}
