#include "study/estimate.h"

#include "base/memory.h"
#include "study/context.h"

#include <math.h>

// Measured, with the kernels already built.
#define PROGRAM_BYTES 22e6
#define DRIVER_BYTES 75e6
// The image, the blurred one, the blur of ones and what lies between two axes of a blur.
#define POST_FILTER_IMAGES 4

const MiDevice *mi_scan_device(const MiScan *scan) {
  const MiDevice *device =
      mi_device_choose(mi_settings_text(scan->settings, &mi_setting_device), NULL);
  return device ? device : mi_device_choose(NULL, NULL);
}

static guint64 saturate(double bytes) {
  return (guint64)fmin(bytes, (double)G_MAXINT64 / 2);
}

static double solver_bytes(const MiScan *scan, const MiNeeds *needs, const MiDevice *device) {
  guint64 as_floats = mi_solver_memory(scan->settings, scan->modality->noise, needs->unknowns,
                                       needs->values, needs->n_subsets);
  return mi_device_vector_bytes(device, (double)as_floats / sizeof(float));
}

// A streamed update also copies a subset's vectors and images to the device, as far as they fit.
static double streamed_update(const MiScan *scan, const MiNeeds *needs, const MiDevice *device) {
  const char *limit = mi_settings_text(scan->settings, &mi_setting_max_memory);
  double copies = 2 * ((double)needs->unknowns + (double)needs->values / MAX(needs->n_subsets, 1));
  return fmin(needs->updating + mi_device_vector_bytes(device, copies),
              (double)(limit && *limit ? mi_parse_bytes(limit) : device->memory));
}

void mi_scan_set_memory(MiScan *scan, const MiNeeds *needs) {
  const MiSettings *settings = scan->settings;
  const MiDevice *device = mi_scan_device(scan);
  gboolean is_plain = device == mi_device_plain();
  double image = mi_device_vector_bytes(device, (double)needs->unknowns);
  double result = sizeof(float) * (double)needs->unknowns;
  int given = !!mi_settings_text(settings, &mi_setting_initial) +
              !!mi_settings_text(settings, &mi_setting_anatomy);
  guint earlier_frames = scan->frames ? scan->frames->len - 1 : 0;
  double outside = PROGRAM_BYTES + (is_plain ? 0 : DRIVER_BYTES) + needs->scan +
                   (given + earlier_frames) * result;

  double preparing = needs->problem + needs->preparing;
  double solving = needs->problem + given * image + solver_bytes(scan, needs, device);
  double smoothing =
      mi_settings_number(settings, &mi_setting_post_filter) > 0 ? POST_FILTER_IMAGES * image : 0;
  double before_the_end = fmax(preparing, solving + needs->updating),
         at_the_end = solving + smoothing;
  scan->device_memory = saturate(fmax(before_the_end, at_the_end));
  scan->memory = saturate(outside + fmax(before_the_end, at_the_end + result));
  if (!is_plain && !mi_scan_fits(scan, device))
    scan->memory =
        MAX(scan->memory, saturate(outside + solving + streamed_update(scan, needs, device)));
}
