#include "study/estimate.h"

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

void mi_scan_set_memory(MiScan *scan, const MiNeeds *needs) {
  const MiSettings *settings = scan->settings;
  const MiDevice *device = mi_scan_device(scan);
  double image = mi_device_vector_bytes(device, (double)needs->unknowns);
  double given = (mi_settings_text(settings, &mi_setting_initial) != NULL) +
                 (mi_settings_text(settings, &mi_setting_anatomy) != NULL);
  double solver =
      given * image +
      mi_device_vector_bytes(device, (double)mi_solver_memory(settings, scan->modality->noise,
                                                              needs->unknowns, needs->values,
                                                              needs->n_subsets) /
                                         sizeof(float));
  double smoothing =
      mi_settings_number(settings, &mi_setting_post_filter) > 0 ? POST_FILTER_IMAGES * image : 0;
  double on_device =
      needs->problem + fmax(needs->preparing, solver + fmax(needs->updating, smoothing));

  double result = sizeof(float) * (double)needs->unknowns;
  double earlier_results = scan->frames ? (scan->frames->len - 1) * result : 0;
  double at_the_end = needs->problem + solver + smoothing + result;
  double program = PROGRAM_BYTES + (device == mi_device_plain() ? 0 : DRIVER_BYTES);
  scan->device_memory = saturate(on_device);
  scan->memory = saturate(program + needs->scan + given * result + earlier_results +
                          fmax(on_device, at_the_end));
}
