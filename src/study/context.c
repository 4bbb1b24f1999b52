#include "study/context.h"

#include "base/memory.h"
#include "compute/host.h"

// The estimate of a run's memory may be a fifth too low.
#define ESTIMATE_MARGIN 1.25

const MiSetting mi_setting_device = {
    .key = "device",
    .label = N_("Device"),
    .help = N_("Where to compute: a device's number or part of its name, “cpu” or “gpu”. Several "
               "with commas between them, or “all”, share the work; “c” is the plain C back end"),
    .kind = MI_SETTING_TEXT,
    .section = MI_SECTION_COMPUTE,
};

const MiSetting mi_setting_max_memory = {
    .key = "max-memory",
    .label = N_("Memory limit"),
    .help = N_("The most to use on each device, such as 512M or 2G. A larger job goes through it "
               "in parts, with the same result"),
    .kind = MI_SETTING_TEXT,
    .section = MI_SECTION_COMPUTE,
    .advanced = TRUE,
};

const MiSetting mi_setting_shape = {
    .key = "kernel-shape",
    .label = N_("Kernel shape"),
    .help = N_("How the work is laid out on the device; the results are the same"),
    .kind = MI_SETTING_CHOICE,
    .fallback = "auto",
    .choices =
        (const MiChoice[]){
            [MI_SHAPE_AUTO] = {"auto", N_("By device")},
            [MI_SHAPE_CPU] = {"cpu", N_("For a CPU")},
            [MI_SHAPE_GPU] = {"gpu", N_("For a GPU")},
            {NULL},
        },
    .section = MI_SECTION_COMPUTE,
    .advanced = TRUE,
};

const MiSetting mi_setting_atomics = {
    .key = "atomics",
    .label = N_("GPU sums"),
    .help = N_("How a GPU adds into shared sums. Fixed point repeats bit for bit, and is used "
               "where the device has 64-bit atomics; floating point takes less memory"),
    .kind = MI_SETTING_CHOICE,
    .fallback = "auto",
    .choices =
        (const MiChoice[]){
            [MI_ATOMICS_AUTO] = {"auto", N_("By device")},
            [MI_ATOMICS_FLOAT] = {"float", N_("Floating point")},
            [MI_ATOMICS_FIXED] = {"fixed", N_("Fixed point")},
            {NULL},
        },
    .section = MI_SECTION_COMPUTE,
    .advanced = TRUE,
};

// G_MAXUINT64 where there is none, and 0 for text that is no size.
static guint64 memory_limit(const MiSettings *settings) {
  const char *text = mi_settings_text(settings, &mi_setting_max_memory);
  return text && *text ? mi_parse_bytes(text) : G_MAXUINT64;
}

gboolean mi_study_check_memory(const MiSettings *settings, GError **error) {
  return memory_limit(settings) > 0 ||
         mi_fail(
             error, MI_ERROR_SETTING,
             _("The memory limit (--max-memory) must be a size such as 512M or 1.5G, not “%s”."),
             mi_settings_text(settings, &mi_setting_max_memory));
}

static gboolean configure(MiCompute *compute, const MiSettings *settings, GError **error) {
  MiAtomics atomics = MAX(mi_settings_choice(settings, &mi_setting_atomics), 0);
  mi_compute_set_shape(compute, MAX(mi_settings_choice(settings, &mi_setting_shape), 0));
  mi_compute_set_atomics(compute, atomics);
  if (atomics == MI_ATOMICS_FIXED && mi_compute_atomics(compute) != atomics &&
      mi_compute_shape(compute) == MI_SHAPE_GPU)
    return mi_fail(error, MI_ERROR_SETTING,
                   _("%s has no 64-bit atomics, which --atomics fixed needs."),
                   mi_compute_device(compute)->name);
  return TRUE;
}

static MiCompute *open_device(const MiDevice *device, const MiSettings *settings, GError **error) {
  g_autoptr(MiCompute) compute = device ? mi_compute_new(device, NULL, error) : NULL;
  return compute && configure(compute, settings, error) ? g_steal_pointer(&compute) : NULL;
}

MiCompute *mi_study_open_context(const MiSettings *settings, GError **error) {
  return open_device(mi_device_choose(mi_settings_text(settings, &mi_setting_device), error),
                     settings, error);
}

static GPtrArray *devices_for(const MiScan *scan, const MiCompute *compute, GError **error) {
  const char *ids = mi_settings_text(scan->settings, &mi_setting_device);
  if (ids)
    return mi_devices_choose(ids, error);
  GPtrArray *devices = g_ptr_array_new();
  g_ptr_array_add(devices, (gpointer)mi_compute_device(compute));
  return devices;
}

static MiCompute *streaming_context(const MiScan *scan, MiCompute *compute, const MiTask *task,
                                    GError **error) {
  g_autoptr(GPtrArray) devices = devices_for(scan, compute, error);
  if (!devices)
    return NULL;
  g_autoptr(GPtrArray) members = g_ptr_array_new_with_free_func((GDestroyNotify)mi_compute_unref);
  for (guint i = 0; i < devices->len; i++) {
    MiCompute *member = open_device(devices->pdata[i], scan->settings, error);
    if (!member)
      return NULL;
    mi_compute_set_budget(member, memory_limit(scan->settings));
    g_ptr_array_add(members, member);
  }
  if (members->len == 1) {
    g_autofree char *budget = g_format_size(mi_compute_budget(members->pdata[0]));
    mi_task_note(task, _("The job is streamed through %s in parts of at most %s."),
                 mi_compute_device(members->pdata[0])->name, budget);
  }
  return mi_compute_new_streaming(compute, members);
}

// Each large vector has its like on the host or the device, so half of all memory bounds it.
gboolean mi_scan_fits(const MiScan *scan, const MiDevice *device) {
  guint64 limit = memory_limit(scan->settings);
  if (scan->memory == 0)
    return limit >= device->memory;
  return ESTIMATE_MARGIN * (double)scan->device_memory <= (double)MIN(limit, device->memory) &&
         MIN(scan->device_memory, scan->memory / 2) <= device->max_allocation;
}

MiCompute *mi_scan_context(const MiScan *scan, MiCompute *compute, const MiTask *task,
                           GError **error) {
  if (mi_compute_is_host(compute))
    return mi_compute_ref(compute);
  g_autoptr(GPtrArray) devices = devices_for(scan, compute, error);
  if (!devices)
    return NULL;
  const MiDevice *device = devices->pdata[0];
  if (device == mi_device_plain())
    return mi_compute_new_plain(compute);
  if (devices->len > 1 || device != mi_compute_device(compute) || !mi_scan_fits(scan, device))
    return streaming_context(scan, compute, task, error);
  return configure(compute, scan->settings, error) ? mi_compute_ref(compute) : NULL;
}

static gboolean work_on(MiCompute *context, MiScanWork work, gpointer data, GError **error) {
  GError *failure = NULL;
  work(context, data, &failure);
  return mi_compute_conclude(context, failure, error);
}

gboolean mi_scan_work(const MiScan *scan, MiCompute *compute, MiScanWork work, gpointer data,
                      const MiTask *task, GError **error) {
  g_autoptr(MiCompute) context = mi_scan_context(scan, compute, task, error);
  if (!context)
    return FALSE;
  g_autoptr(GError) failure = NULL;
  if (work_on(context, work, data, &failure))
    return TRUE;
  if (mi_compute_is_host(context) || !g_error_matches(failure, MI_ERROR, MI_ERROR_MEMORY)) {
    g_propagate_error(error, g_steal_pointer(&failure));
    return FALSE;
  }
  g_autoptr(MiCompute) streaming = streaming_context(scan, compute, task, error);
  return streaming && work_on(streaming, work, data, error);
}
