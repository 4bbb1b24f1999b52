#include "app/device/chosen.h"

#include "base/memory.h"
#include "study/context.h"
#include "study/estimate.h"

const GPtrArray *mi_known_devices(MiDocument *document) {
  static gboolean loaded;
  const MiRendererStatus *status = mi_renderer_get_status(mi_document_get_renderer(document));
  loaded = loaded || status->device || status->error;
  return loaded ? mi_device_list() : NULL;
}

GPtrArray *mi_chosen_devices(MiDocument *document) {
  const char *ids = mi_settings_text(mi_document_get_settings(document), &mi_setting_device);
  return mi_known_devices(document) ? mi_devices_choose(ids, NULL) : NULL;
}

char *mi_devices_summarise(const GPtrArray *devices) {
  if (!devices)
    return g_strdup(_("No device"));
  if (devices->len > 1)
    return g_strdup_printf(ngettext("%u device", "%u devices", devices->len), devices->len);
  const MiDevice *device = devices->pdata[0];
  return g_strdup(device == mi_device_plain() ? device->name
                  : device->is_cpu            ? _("CPU")
                                              : _("GPU"));
}

const char *mi_missing_device_advice(MiDocument *document) {
  const GPtrArray *devices = mi_known_devices(document);
  return devices && devices->len == 0 ? mi_device_advice() : NULL;
}

char *mi_run_forecast(MiDocument *document, const MiScan *scan, gboolean *is_possible) {
  guint64 bytes = scan->memory + MI_WINDOW_BYTES;
  g_autofree char *needed = g_format_size(bytes);
  g_autofree char *installed = g_format_size(mi_physical_memory());
  g_autoptr(GPtrArray) devices = mi_chosen_devices(document);
  const MiDevice *device = devices ? devices->pdata[0] : NULL;
  *is_possible = bytes <= mi_physical_memory();
  if (!*is_possible)
    return g_strdup_printf(
        _("A run needs about %s, and this computer has %s. Use fewer voxels, or bin the data."),
        needed, installed);
  if (device == mi_device_plain())
    return g_strdup_printf(_("Ready to reconstruct in plain C. A run needs about %s of memory."),
                           needed);
  if (devices && devices->len > 1)
    return g_strdup_printf(
        ngettext("Ready to reconstruct on %u device. A run needs about %s of memory.",
                 "Ready to reconstruct on %u devices. A run needs about %s of memory.",
                 devices->len),
        devices->len, needed);
  if (device && !mi_scan_fits(scan, device))
    return g_strdup_printf(_("Ready to reconstruct. A run needs about %s of memory, and will be "
                             "streamed through the device in parts."),
                           needed);
  return g_strdup_printf(_("Ready to reconstruct. A run needs about %s of memory."), needed);
}
