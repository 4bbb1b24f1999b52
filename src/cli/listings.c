// The commands that only tell: devices, formats and info.
#include "cli/command.h"

static gboolean list_devices(MiInvocation *invocation, GError **error) {
  const MiDevice *preferred = mi_device_choose(NULL, error);
  if (!preferred)
    return FALSE;
  json_t *entries = json_array();
  const GPtrArray *devices = mi_device_list();
  for (guint i = 0; i < devices->len; i++) {
    const MiDevice *device = devices->pdata[i];
    gboolean has_double = mi_device_has_extension(device, "cl_khr_fp64");
    gboolean shares = mi_device_has_extension(device, "cl_khr_gl_sharing");
    g_autofree char *id = g_strdup_printf("%u", device->id);
    g_autofree char *memory = g_format_size(device->memory);
    mi_facts_say(invocation->summary, id, _("%s (%s): %s, %u units, %s%s%s%s"), device->name,
                 device->platform, device->is_cpu ? "CPU" : "GPU", device->units, memory,
                 has_double ? _(", double precision") : "", shares ? _(", OpenGL sharing") : "",
                 device == preferred ? _(" [default]") : "");
    json_array_append_new(entries, json_pack("{si so so ss si sI sb sb sb}", "id", device->id,
                                             "name", mi_json_string(device->name), "platform",
                                             mi_json_string(device->platform), "type",
                                             device->is_cpu ? "cpu" : "gpu", "units", device->units,
                                             "memory", (json_int_t)device->memory,
                                             "double_precision", has_double, "gl_sharing", shares,
                                             "default", device == preferred));
  }
  mi_facts_put(invocation->summary, "devices", entries);

  const MiDevice *plain = mi_device_plain();
  mi_facts_say(invocation->summary, MI_DEVICE_PLAIN_ID, _("%s (%s): CPU, %u units%s%s"),
               plain->name, plain->platform, plain->units, _(", double precision"),
               plain == preferred ? _(" [default]") : "");
  mi_facts_put(invocation->summary, "plain_c",
               json_pack("{ss si sb}", "id", MI_DEVICE_PLAIN_ID, "units", plain->units, "default",
                         plain == preferred));
  if (plain == preferred)
    mi_task_note(invocation->task, "%s", mi_device_advice());
  return TRUE;
}

const MiCommand mi_command_devices = {
    .name = "devices",
    .synopsis = "",
    .summary = N_("Lists the compute devices"),
    .run = list_devices,
};

static gboolean list_formats(MiInvocation *invocation, GError **error) {
  json_t *entries = json_array();
  const MiFormat *format = NULL;
  for (guint i = 0; (format = mi_format_at(i)); i++) {
    const char *suffixes = format->suffixes ? format->suffixes : "";
    mi_facts_say(invocation->summary, _(format->title), "%s", suffixes);
    json_array_append_new(entries, json_pack("{ss ss ss}", "name", format->name, "title",
                                             format->title, "suffixes", suffixes));
  }
  mi_facts_put(invocation->summary, "formats", entries);
  return TRUE;
}

const MiCommand mi_command_formats = {
    .name = "formats",
    .synopsis = "",
    .summary = N_("Lists the file formats"),
    .run = list_formats,
};

// With a study's flags, such as --scanner, the file is also checked against them as its data.
static gboolean describe_file(MiInvocation *invocation, GError **error) {
  g_autoptr(GPtrArray) keys = mi_settings_keys(invocation->study);
  if (invocation->files->len == 0 && keys->len == 0)
    return mi_fail(error, MI_ERROR_MISSING, _("Name a file: michelo-cli info FILE"));
  const char *path = invocation->files->len > 0 ? invocation->files->pdata[0] : NULL;
  if (keys->len == 0)
    return mi_file_describe(path, invocation->summary, invocation->task, error);
  if (path)
    mi_settings_set(invocation->study, mi_setting_data.key, path);
  g_autoptr(MiScan) scan = mi_invocation_load(invocation, error);
  if (!scan)
    return FALSE;
  mi_facts_merge(invocation->summary, scan->facts);
  if (scan->has_grid)
    mi_facts_add_grid(invocation->summary, &scan->grid);
  if (scan->missing)
    mi_facts_add_text(invocation->summary, "missing", _("Still needed"), scan->missing);
  else
    mi_facts_add_number(invocation->summary, "memory", _("Memory for a run"), (double)scan->memory,
                        _("bytes"));
  return TRUE;
}

const MiCommand mi_command_info = {
    .name = "info",
    .synopsis = "FILE [FLAG...]",
    .summary = N_("Says what a file holds"),
    .takes_study = TRUE,
    .max_files = 1,
    .run = describe_file,
};
