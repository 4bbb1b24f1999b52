// Which kind of time of flight the settings and the data amount to.
#include "base/units.h"
#include "study/pet/load.h"

#include <math.h>

// The number of TOF bins that the data's own shape gives, or 0.
static gsize bins_in_data(const MiPetScan *scan) {
  if (scan->tof_histogram)
    return scan->tof_histogram->shape[3];
  const MiArray *values = scan->line_values;
  return values && values->rank == 2 && values->shape[1] > 1 ? values->shape[1] : 0;
}

static gboolean check_line_arrays(const MiPetLoad *load, GError **error) {
  const MiPetScan *scan = load->scan;
  for (gsize i = 0; scan->tof_fwhms && i < scan->tof_fwhms->count; i++)
    if (mi_array_get(scan->tof_fwhms, i) <= 0)
      return mi_fail(error, MI_ERROR_FORMAT, _("“%s” gives line %zu a TOF resolution of %g ps."),
                     mi_settings_path(load->settings, &mi_pet_tof_line_fwhm), i,
                     mi_array_get(scan->tof_fwhms, i));
  for (gsize i = 0; scan->tof_bins && i < scan->tof_bins->count; i++) {
    double bin = mi_array_get(scan->tof_bins, i);
    if (bin < 0 || bin >= scan->tof.n_bins || bin != floor(bin))
      return mi_fail(error, MI_ERROR_MISMATCH,
                     _("“%s” gives line %zu the TOF bin %g, but the bins run from 0 to %d."),
                     mi_settings_path(load->settings, &mi_pet_tof_bin_index), i, bin,
                     scan->tof.n_bins - 1);
  }
  return TRUE;
}

static gboolean choose_bins(const MiPetLoad *load, GError **error) {
  MiPetScan *scan = load->scan;
  scan->tof.bin_width = mi_tof_ps_to_mm(mi_settings_number(load->settings, &mi_pet_tof_bin_width));
  if (isnan(scan->tof.bin_width)) {
    mi_pet_load_lacks(load, _("The width of the TOF bins is still needed (--tof-bin-width)."));
    return TRUE;
  }
  gboolean one_bin_a_line = scan->tof_bins || (scan->events && scan->events->tof);
  gsize expected = one_bin_a_line || scan->tof.n_bins == 1 ? 0 : scan->tof.n_bins;
  gboolean has_values = scan->histogram || scan->line_values;
  if (has_values && MAX(bins_in_data(scan), 1) != MAX(expected, 1))
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("“%s” has %zu values for each line, but the TOF settings make it %zu."),
                   mi_settings_path(load->settings, &mi_setting_data), MAX(bins_in_data(scan), 1),
                   MAX(expected, 1));
  scan->tof.kind = one_bin_a_line ? MI_TOF_BIN : MI_TOF_SINOGRAM;
  return TRUE;
}

static gboolean choose_continuous(const MiPetLoad *load, GError **error) {
  MiPetScan *scan = load->scan;
  const MiEvents *events = scan->events;
  if (!scan->histogram && !events) {
    mi_pet_load_lacks(load, _("Time of flight needs events with TOF values, or --tof-bins."));
    return TRUE;
  }
  const char *lines = mi_settings_path(load->settings, &mi_pet_lors);
  const char *name = lines ? lines : mi_settings_path(load->settings, &mi_setting_data);
  if (!events || (!events->tof && !scan->tof_offsets))
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("A TOF resolution is given (--tof-fwhm), but “%s” holds no time of flight."),
                   name ? name : _("the simulation"));
  scan->tof.kind = MI_TOF_CONTINUOUS;
  // Randoms fill the window evenly, so the outermost values mark its ends.
  double reach = 0;
  for (gsize i = 0; i < events->count; i++)
    reach = MAX(reach, fabs(events->tof ? events->tof[i] : mi_array_get(scan->tof_offsets, i)));
  mi_scan_suggest_number(&scan->parent, &mi_pet_tof_window, CLAMP(round(2 * reach), 1, 1e9));
  scan->tof_window = mi_tof_ps_to_mm(mi_settings_number(load->settings, &mi_pet_tof_window));
  return TRUE;
}

static void advise_on_unused_tof(MiPetScan *scan) {
  if (mi_pet_is_given(scan->parent.settings, &mi_pet_tof_fwhm))
    return;
  g_ptr_array_add(scan->parent.advice,
                  g_strdup(_("The data carry a time of flight, which is not used until the TOF "
                             "resolution is given (--tof-fwhm).")));
}

static void choose_for_sinogram(const MiPetLoad *load) {
  MiPetScan *scan = load->scan;
  const MiSinogramLayout *layout = &scan->map->layout;
  scan->tof.n_bins = layout->tof_bins > 1 ? layout->tof_bins : 0;
  scan->tof.bin_width = mi_tof_ps_to_mm(layout->tof_bin_width);
  if (scan->tof.n_bins > 0 && scan->tof.sigma > 0)
    scan->tof.kind = MI_TOF_SINOGRAM;
  else if (scan->tof.n_bins > 0)
    advise_on_unused_tof(scan);
  else if (scan->tof.sigma > 0)
    mi_pet_load_lacks(load, _("A TOF resolution is given (--tof-fwhm), but the sinogram has no TOF "
                              "bins (--tof-bins, --tof-bin-width)."));
}

gboolean mi_pet_load_tof(const MiPetLoad *load, GError **error) {
  MiPetScan *scan = load->scan;
  if (!mi_pet_load_line_array(load, &mi_pet_tof_bin_index, &scan->tof_bins, error) ||
      !mi_pet_load_line_array(load, &mi_pet_tof_line_fwhm, &scan->tof_fwhms, error) ||
      !mi_pet_load_line_array(load, &mi_pet_tof_offsets, &scan->tof_offsets, error))
    return FALSE;
  if (bins_in_data(scan) > 0)
    mi_scan_suggest_number(&scan->parent, &mi_pet_tof_bins, (double)bins_in_data(scan));
  mi_scan_suggest(&scan->parent, &mi_pet_tof_sigmas, scan->compat ? "5" : "3");
  gboolean has_tof = scan->map ? scan->map->layout.tof_bins > 1
                               : scan->tof_histogram || (scan->events && scan->events->tof);
  if (has_tof && scan->scanner && scan->scanner->layout.tof_fwhm > 0 && !scan->compat)
    mi_scan_suggest_number(&scan->parent, &mi_pet_tof_fwhm, scan->scanner->layout.tof_fwhm);
  double fwhm = mi_settings_number(load->settings, &mi_pet_tof_fwhm);
  if (fwhm == 0)
    fwhm = NAN;
  scan->tof_flip = mi_settings_switch(load->settings, &mi_pet_tof_flip);
  scan->tof.n_bins = mi_settings_integer(load->settings, &mi_pet_tof_bins);
  scan->tof.cut = mi_settings_number(load->settings, &mi_pet_tof_sigmas);
  scan->tof.sigma = isnan(fwhm) ? 0 : mi_tof_ps_to_mm(fwhm) / MI_FWHM_PER_SIGMA;

  if (scan->map) {
    choose_for_sinogram(load);
    return TRUE;
  }
  if (scan->tof_bins && scan->tof.n_bins == 0) {
    mi_pet_load_lacks(load, _("The number of TOF bins is still needed (--tof-bins)."));
    return TRUE;
  }
  if (isnan(fwhm) && !scan->tof_fwhms) {
    if (scan->tof.n_bins > 0)
      mi_pet_load_lacks(load, _("The TOF resolution is still needed (--tof-fwhm)."));
    else if (scan->events && scan->events->tof)
      advise_on_unused_tof(scan);
    return TRUE;
  }
  return check_line_arrays(load, error) &&
         (scan->tof.n_bins > 0 ? choose_bins(load, error) : choose_continuous(load, error));
}
