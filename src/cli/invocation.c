#include "cli/command.h"
#include "io/file.h"
#include "study/context.h"

MiScan *mi_invocation_load(MiInvocation *invocation, GError **error) {
  MiScan *scan = mi_scan_load(invocation->study, invocation->cache, invocation->task, error);
  if (!scan)
    return NULL;
  // Double precision changes the device.
  mi_settings_set(invocation->study, mi_setting_device.key,
                  mi_settings_lookup(scan->settings, mi_setting_device.key));
  g_autoptr(GPtrArray) active = mi_study_active_settings(scan);
  g_autoptr(GPtrArray) keys = mi_settings_keys(invocation->typed);
  for (guint i = 0; !scan->missing && i < keys->len; i++)
    if (!mi_setting_list_find(active, keys->pdata[i]))
      mi_task_note(invocation->task, _("--%s has no effect with these data and this method."),
                   (const char *)keys->pdata[i]);
  return scan;
}

MiCompute *mi_invocation_compute(MiInvocation *invocation, GError **error) {
  MiCompute *compute = mi_study_open_context(invocation->study, error);
  if (!compute)
    return NULL;
  const MiDevice *device = mi_compute_device(compute);
  if (device == mi_device_plain() && !mi_settings_text(invocation->study, &mi_setting_device))
    mi_task_note(invocation->task, "%s", mi_device_advice());
  mi_facts_add_text(invocation->summary, "device", _("Device"), device->name);
  return compute;
}

gboolean mi_invocation_check_output(const MiInvocation *invocation, const char *path,
                                    GError **error) {
  // A folder is left to the command, some of which write several files.
  if (g_file_test(path, G_FILE_TEST_IS_DIR))
    return TRUE;
  for (guint i = 0; i < invocation->files->len; i++)
    if (mi_path_same_file(invocation->files->pdata[i], path))
      return mi_fail(error, MI_ERROR_SETTING, _("“%s” is an input, and will not be overwritten."),
                     path);
  return mi_study_check_output(invocation->study, path, error);
}

gboolean mi_invocation_write_image(MiInvocation *invocation, const MiImage *image, GError **error) {
  mi_facts_add_grid(invocation->summary, &image->grid);
  mi_facts_add_statistics(invocation->summary, image->values, mi_grid_count(&image->grid));
  if (image->unit)
    mi_facts_add_text(invocation->summary, "unit", _("Unit"), image->unit);
  return mi_image_write(invocation->output, image, error);
}
