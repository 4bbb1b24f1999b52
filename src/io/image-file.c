// Images in any format of the registry.
#include "io/format.h"
#include "io/record.h"

gboolean mi_image_describe(const char *path, MiFacts *facts, const MiTask *task, GError **error) {
  g_autoptr(GArray) frames = mi_dynamic_read(path, task, error);
  if (!frames)
    return FALSE;
  const MiImage *image = mi_dynamic_at(frames, 0)->image;
  if (frames->len > 1)
    mi_facts_add_number(facts, "frames", _("Frames (the figures are the first's)"), frames->len,
                        NULL);
  mi_facts_add_grid(facts, &image->grid);
  const int *size = image->grid.size;
  mi_facts_add_values(facts, image->values, 3, (gsize[]){size[MI_Z], size[MI_Y], size[MI_X]});
  if (image->unit)
    mi_facts_add_text(facts, "unit", _("Unit"), image->unit);
  return TRUE;
}

MiImage *mi_image_read_on_grid(const char *path, const MiGrid *grid, const MiTask *task,
                               GError **error) {
  const MiFormat *format = mi_format_recognise(path, NULL, error);
  if (!format)
    return NULL;
  if (!format->read_image)
    return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” is not an image; its format is: %s."), path,
                        _(format->title));
  MiImage *image = grid && format->read_on_grid ? format->read_on_grid(path, grid, task, error)
                                                : format->read_image(path, task, error);
  mi_error_name_file(error, path);
  return image;
}

MiImage *mi_image_read(const char *path, const MiTask *task, GError **error) {
  return mi_image_read_on_grid(path, NULL, task, error);
}

gboolean mi_image_needs_grid(const char *path) {
  const MiFormat *format = mi_format_recognise(path, NULL, NULL);
  return format && format->read_on_grid;
}

static const MiFormat *writing_format(const char *path, gboolean dynamic, GError **error) {
  g_autoptr(GString) known = g_string_new("");
  const MiFormat *format = NULL;
  for (guint i = 0; (format = mi_format_at(i)); i++) {
    if (dynamic ? !format->write_frames : !format->write_image)
      continue;
    if (mi_format_has_suffix(format, path))
      return format;
    g_string_append_printf(known, " %s", format->suffixes);
  }
  return mi_fail_null(error, MI_ERROR_SETTING,
                      dynamic
                          ? _("“%s” names no format for time frames. End the name with one of:%s")
                          : _("“%s” names no image format. End the name with one of:%s"),
                      path, known->str);
}

const MiFormat *mi_image_format_for(const char *path, GError **error) {
  return writing_format(path, FALSE, error);
}

const MiFormat *mi_dynamic_format_for(const char *path, GError **error) {
  return writing_format(path, TRUE, error);
}

GArray *mi_dynamic_read(const char *path, const MiTask *task, GError **error) {
  const MiFormat *format = mi_format_recognise(path, NULL, NULL);
  if (format && format->read_frames) {
    g_autoptr(GArray) frames = format->read_frames(path, task, error);
    mi_error_name_file(error, path);
    return frames && mi_record_read_times(path, frames, error) ? g_steal_pointer(&frames) : NULL;
  }
  g_autoptr(MiImage) image = mi_image_read(path, task, error);
  GArray *single = image ? mi_dynamic_new() : NULL;
  if (single)
    mi_dynamic_add(single, image, (MiTimeSpan){0, 1});
  return single;
}

gboolean mi_image_write(const char *path, const MiImage *image, GError **error) {
  const MiFormat *format = mi_image_format_for(path, error);
  return format && format->write_image(path, image, error);
}
