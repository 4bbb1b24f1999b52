#include "study/jobs/result-files.h"

#include "io/file.h"
#include "io/record.h"
#include "study/ct/scan.h"
#include "study/study.h"

char *mi_result_box_path(const char *path) {
  return mi_path_with_tag(path, "_box");
}

static gboolean check_paths(const MiSettings *settings, const char *path, gboolean has_box,
                            GError **error) {
  g_autofree char *record = mi_record_path(path), *box = mi_result_box_path(path);
  return mi_study_check_output(settings, path, error) &&
         mi_study_check_output(settings, record, error) &&
         (!has_box || mi_study_check_output(settings, box, error));
}

gboolean mi_result_check_path(const MiScan *scan, const char *path, GError **error) {
  const MiCtScan *ct = mi_ct_scan_from(scan);
  return (scan->frames ? mi_dynamic_format_for : mi_image_format_for)(path, error) &&
         check_paths(scan->settings, path, ct && ct->is_refined, error);
}

static gboolean write_frames(const char *path, const GArray *frames, GError **error) {
  const MiFormat *format = mi_dynamic_format_for(path, error);
  return format && format->write_frames(path, frames, error);
}

static gboolean write_volumes(const MiResult *result, const char *path, GError **error) {
  g_autofree char *box = mi_result_box_path(path);
  return mi_image_write(path, result->volume->image, error) &&
         (!result->detail || mi_image_write(box, result->detail->image, error));
}

// JSON cannot hold a name that is not UTF-8, and that must not cost the image. With its bad bytes
// replaced, such an input counts as moved when the record is opened.
static MiSettings *with_valid_names(const MiSettings *settings, const GPtrArray *known,
                                    const char *path) {
  MiSettings *valid = mi_settings_copy(settings);
  g_autofree char *folder = g_path_get_dirname(path);
  for (guint i = 0; i < known->len; i++) {
    const MiSetting *setting = known->pdata[i];
    const char *input = mi_settings_path(settings, setting);
    g_autofree char *relative = input ? mi_path_relative(input, folder) : NULL;
    if (!relative || g_utf8_validate(relative, -1, NULL))
      continue;
    g_autofree char *name = g_utf8_make_valid(relative, -1);
    g_autofree char *stand_in = mi_path_beside(path, name);
    mi_settings_set(valid, setting->key, stand_in);
  }
  return valid;
}

static gboolean write_record(const MiResult *result, const char *path, const GArray *frames,
                             GError **error) {
  g_autoptr(GPtrArray) known = mi_study_all_settings(mi_study_modality(result->settings));
  g_autoptr(MiSettings) settings = with_valid_names(result->settings, known, path);
  MiRecord record = {settings, known, result->facts, result->volume->unit, frames};
  return mi_record_write(path, &record, error);
}

gboolean mi_result_save(const MiResult *result, const char *path, GError **error) {
  if (result->settings && !check_paths(result->settings, path, result->detail != NULL, error))
    return FALSE;
  g_autoptr(GArray) frames = result->dynamic ? mi_result_frames(result) : NULL;
  g_autoptr(MiOutputs) outputs = mi_outputs_begin();
  return (frames ? write_frames(path, frames, error) : write_volumes(result, path, error)) &&
         (!result->settings || write_record(result, path, frames, error)) &&
         mi_outputs_commit(outputs, error);
}

void mi_result_describe(const MiResult *result, MiFacts *facts) {
  const MiImage *image = result->volume->image;
  mi_facts_add_grid(facts, &image->grid);
  if (!result->dynamic)
    mi_facts_add_statistics(facts, image->values, mi_grid_count(&image->grid));
  if (image->unit)
    mi_facts_add_text(facts, "unit", _("Unit"), image->unit);
}
