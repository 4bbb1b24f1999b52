#include "compute/device.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "compute/opencl.h"

#include <string.h>

#define MAX_PLATFORMS 16
#define MAX_DEVICES 64

static char *device_text(cl_device_id device, cl_device_info what) {
  size_t length = 0;
  clGetDeviceInfo(device, what, 0, NULL, &length);
  char *text = g_malloc0(length + 1);
  clGetDeviceInfo(device, what, length, text, NULL);
  return g_strstrip(text);
}

#define QUERY(device, what, target) clGetDeviceInfo(device, what, sizeof(target), &(target), NULL)

static MiDevice *describe_device(cl_platform_id platform, cl_device_id handle, guint id) {
  char platform_name[256] = "";
  clGetPlatformInfo(platform, CL_PLATFORM_NAME, sizeof platform_name - 1, platform_name, NULL);
  MiDevice *device = g_new(MiDevice, 1);
  *device = (MiDevice){
      .id = id,
      .name = device_text(handle, CL_DEVICE_NAME),
      .platform = g_strdup(platform_name),
      .extensions = device_text(handle, CL_DEVICE_EXTENSIONS),
      .cl_platform = platform,
      .cl_device = handle,
  };
  cl_device_type type = 0;
  QUERY(handle, CL_DEVICE_TYPE, type);
  device->is_cpu = (type & CL_DEVICE_TYPE_CPU) && !(type & CL_DEVICE_TYPE_GPU);
  QUERY(handle, CL_DEVICE_MAX_COMPUTE_UNITS, device->units);
  QUERY(handle, CL_DEVICE_NATIVE_VECTOR_WIDTH_FLOAT, device->vector_width);
  QUERY(handle, CL_DEVICE_MAX_WORK_GROUP_SIZE, device->max_group);
  QUERY(handle, CL_DEVICE_GLOBAL_MEM_SIZE, device->memory);
  QUERY(handle, CL_DEVICE_MAX_MEM_ALLOC_SIZE, device->max_allocation);
  QUERY(handle, CL_DEVICE_LOCAL_MEM_SIZE, device->local_memory);
  return device;
}

static gpointer find_devices(gpointer unused) {
  GPtrArray *devices = g_ptr_array_new();
  cl_platform_id platforms[MAX_PLATFORMS];
  cl_uint n_platforms = 0;
  if (clGetPlatformIDs(MAX_PLATFORMS, platforms, &n_platforms) != CL_SUCCESS)
    return devices;
  for (guint p = 0; p < MIN(n_platforms, MAX_PLATFORMS); p++) {
    cl_device_id handles[MAX_DEVICES];
    cl_uint count = 0;
    if (clGetDeviceIDs(platforms[p], CL_DEVICE_TYPE_ALL, MAX_DEVICES, handles, &count) !=
        CL_SUCCESS)
      continue;
    for (guint d = 0; d < MIN(count, MAX_DEVICES); d++)
      g_ptr_array_add(devices, describe_device(platforms[p], handles[d], devices->len));
  }
  return devices;
}

const GPtrArray *mi_device_list(void) {
  static GOnce once = G_ONCE_INIT;
  return g_once(&once, find_devices, NULL);
}

static gpointer describe_plain(gpointer unused) {
  static MiDevice device;
  device = (MiDevice){
      .id = G_MAXUINT,
      .name = g_strdup(_("Plain C")),
      .platform = g_strdup(_("built in")),
      .extensions = g_strdup("cl_khr_fp64"),
      .is_cpu = TRUE,
      .units = mi_parallel_threads(),
      .vector_width = 1,
      .max_group = 1,
      .memory = mi_physical_memory(),
      .max_allocation = mi_physical_memory(),
  };
  return &device;
}

const MiDevice *mi_device_plain(void) {
  static GOnce once = G_ONCE_INIT;
  return g_once(&once, describe_plain, NULL);
}

static gboolean device_matches(const MiDevice *device, const char *id) {
  guint64 number = 0;
  if (g_ascii_string_to_unsigned(id, 10, 0, G_MAXUINT, &number, NULL))
    return number == device->id;
  if (g_ascii_strcasecmp(id, "cpu") == 0)
    return device->is_cpu;
  if (g_ascii_strcasecmp(id, "gpu") == 0)
    return !device->is_cpu;
  return strcasestr(device->name, id) != NULL;
}

static gboolean is_stronger(const MiDevice *a, const MiDevice *b) {
  return a->is_cpu != b->is_cpu ? b->is_cpu : a->units > b->units;
}

const char *mi_device_advice(void) {
  return _("No OpenCL device was found, so the much slower plain C back end computes. Install PoCL "
           "to compute on the processor (Debian and Ubuntu: “sudo apt install pocl-opencl-icd”; "
           "Fedora and Arch: the package “pocl”), or your graphics card's OpenCL driver, and start "
           "Michelo again.");
}

// The strongest that matches, and is not among `taken`.
static MiDevice *find_best(const char *id, GPtrArray *taken) {
  const GPtrArray *devices = mi_device_list();
  MiDevice *best = NULL;
  for (guint i = 0; i < devices->len; i++) {
    MiDevice *device = devices->pdata[i];
    if ((!id || device_matches(device, id)) && !(taken && g_ptr_array_find(taken, device, NULL)) &&
        (!best || is_stronger(device, best)))
      best = device;
  }
  return best;
}

static gboolean is_plain(const char *id) {
  if (id && g_ascii_strcasecmp(id, MI_DEVICE_PLAIN_ID) == 0)
    return TRUE;
  return mi_device_list()->len == 0 &&
         (!id || g_ascii_strcasecmp(id, "cpu") == 0 || g_ascii_strcasecmp(id, "all") == 0);
}

static gboolean refuse_id(const char *id, GError **error) {
  const GPtrArray *devices = mi_device_list();
  if (is_plain(id))
    return mi_fail(error, MI_ERROR_SETTING,
                   _("The plain C back end cannot share work with other devices."));
  if (devices->len == 0)
    return mi_fail(error, MI_ERROR_NO_DEVICE,
                   _("There is no device “%s”: no OpenCL driver, such as PoCL, is installed. "
                     "Without --device, the slower plain C back end computes."),
                   id);
  if (*id && find_best(id, NULL))
    return mi_fail(error, MI_ERROR_SETTING, _("The device “%s” is named twice."), id);
  g_autoptr(GString) known = g_string_new("");
  for (guint i = 0; i < devices->len; i++)
    g_string_append_printf(known, "%u (%s), ", i, ((MiDevice *)devices->pdata[i])->name);
  g_string_append_printf(known, "%s (%s)", MI_DEVICE_PLAIN_ID, mi_device_plain()->name);
  return mi_fail(error, MI_ERROR_SETTING, _("There is no device “%s”. The devices are %s."), id,
                 known->str);
}

static gboolean add_listed(GPtrArray *chosen, const char *ids, GError **error) {
  g_auto(GStrv) parts = g_strsplit(ids, ",", -1);
  for (char **id = parts; *id; id++) {
    MiDevice *device = *g_strstrip(*id) && !is_plain(*id) ? find_best(*id, chosen) : NULL;
    if (!device)
      return refuse_id(*id, error);
    g_ptr_array_add(chosen, device);
  }
  return TRUE;
}

GPtrArray *mi_devices_choose(const char *ids, GError **error) {
  g_autoptr(GPtrArray) chosen = g_ptr_array_new();
  MiDevice *device = NULL;
  ids = ids && *ids ? ids : NULL;
  if (is_plain(ids))
    g_ptr_array_add(chosen, (gpointer)mi_device_plain());
  else if (ids && g_ascii_strcasecmp(ids, "all") == 0)
    while ((device = find_best(NULL, chosen)))
      g_ptr_array_add(chosen, device);
  else if ((device = find_best(ids, NULL))) // a name may hold a comma
    g_ptr_array_add(chosen, device);
  else if (!add_listed(chosen, ids, error))
    return NULL;
  return g_steal_pointer(&chosen);
}

const MiDevice *mi_device_choose(const char *ids, GError **error) {
  g_autoptr(GPtrArray) chosen = mi_devices_choose(ids, error);
  return chosen ? chosen->pdata[0] : NULL;
}

gboolean mi_device_has_extension(const MiDevice *device, const char *extension) {
  g_auto(GStrv) names = g_strsplit(device->extensions, " ", -1);
  return g_strv_contains((const char *const *)names, extension);
}
