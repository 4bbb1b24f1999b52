// The scanner and the measured data.
#include "io/npy.h"
#include "io/pet/scanner-file.h"
#include "study/pet/load.h"

#include <string.h>

// A sparse histogram is made dense, and gets the fast projector, unless that would be far larger.
#define DENSE_BINS_PER_RECORD 100
#define ALWAYS_DENSE_BINS 20000000

static gboolean load_lines(const MiPetLoad *load, const char *path, const char *data_path,
                           GError **error) {
  MiPetScan *scan = load->scan;
  g_autoptr(MiArray) ends = mi_pet_load_array(load, path, error);
  if (!ends)
    return FALSE;
  gsize count = ends->rank == 1 ? 1 : ends->shape[0];
  if (count == 0 || ends->count != 6 * count)
    return mi_pet_fail_on_shape(ends, path, _("N × 6 (the start and the end of each line)"), error);
  if (!(scan->events = mi_events_new(count, MI_EVENT_ENDS, error)))
    return FALSE;
  memcpy(scan->events->ends, ends->values, ends->count * sizeof(float));
  scan->counts = (double)count;
  mi_facts_add_number(scan->parent.facts, "lines", _("Lines"), scan->counts, NULL);
  if (!data_path)
    return TRUE;
  MiArray *values = scan->line_values = mi_pet_load_array(load, data_path, error);
  if (!values)
    return FALSE;
  g_autofree char *wanted =
      g_strdup_printf(_("one value, or one row of TOF bins, for each of %zu lines"), count);
  if (values->rank < 1 || values->rank > 2 || values->shape[0] != count || values->count == 0)
    return mi_pet_fail_on_shape(values, data_path, wanted, error);
  scan->counts = 0;
  for (gsize i = 0; i < values->count; i++)
    scan->counts += ((const float *)values->values)[i];
  return TRUE;
}

static gboolean load_tof_histogram(const MiPetLoad *load, const char *path, GError **error) {
  MiPetScan *scan = load->scan;
  const MiArray *array = scan->tof_histogram = mi_pet_load_array(load, path, error);
  if (!array)
    return FALSE;
  if (array->count == 0)
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s” holds no values."), path);
  gsize n_bins = array->shape[3], count = array->count / n_bins;
  float *sums = g_new0(float, count);
  const float *values = array->values;
  for (gsize line = 0; line < count; line++) {
    for (gsize bin = 0; bin < n_bins; bin++)
      sums[line] += *values++;
    scan->counts += sums[line];
  }
  g_autoptr(GBytes) storage = g_bytes_new_take(sums, count * sizeof(float));
  scan->histogram = mi_histogram_wrap(array->shape, storage);
  return TRUE;
}

static gboolean load_data_file(const MiPetLoad *load, const char *path, GError **error) {
  MiPetScan *scan = load->scan;
  if (mi_npy_rank(path) == 4)
    return load_tof_histogram(load, path, error);
  if (!(scan->file = mi_pet_load_file(load, path, TRUE, error)))
    return FALSE;
  const MiPetData *data = scan->file->data;
  scan->histogram = data->histogram ? mi_histogram_ref(data->histogram) : NULL;
  scan->events = data->events ? mi_events_ref(data->events) : NULL;
  scan->counts = scan->file->total;
  if (!scan->scanner && data->scanner) {
    scan->scanner = mi_scanner_ref(data->scanner);
    for (const MiChoice *preset = mi_scanner_presets; preset->name; preset++)
      if (g_str_equal(preset->label, data->scanner->name))
        mi_scan_suggest(&scan->parent, &mi_pet_scanner, preset->name);
  }
  return TRUE;
}

static gboolean fit_data_to_scanner(const MiPetLoad *load, const char *path, GError **error) {
  MiPetScan *scan = load->scan;
  if (!(scan->binning = mi_binning_new(scan->scanner, error)))
    return FALSE;
  if (!scan->histogram && !(scan->events && scan->events->pairs))
    return TRUE;
  if (!mi_pet_data_check_fit(&(MiPetData){scan->histogram, scan->events}, scan->scanner, path,
                             error))
    return FALSE;
  const MiEvents *events = scan->events;
  if (!events || !events->weights ||
      scan->binning->n_bins > MAX(ALWAYS_DENSE_BINS, DENSE_BINS_PER_RECORD * events->count))
    return TRUE;
  gsize outside = 0;
  scan->histogram = mi_events_to_histogram(events, scan->binning, &outside, error);
  if (outside > 0)
    mi_task_note(load->task, _("%zu pairs of “%s” have no bin in this scanner, and are left out."),
                 outside, path);
  g_clear_pointer(&scan->events, mi_events_unref);
  return scan->histogram != NULL;
}

static gboolean replace(MiScanner **scanner, MiScanner *amended) {
  if (amended) {
    mi_scanner_unref(*scanner);
    *scanner = amended;
  }
  return amended != NULL;
}

static MiScanner *switch_off(const MiScanner *scanner, const char *list, GError **error) {
  g_autofree guint8 *mask = g_malloc(scanner->n_detectors);
  for (guint32 id = 0; id < scanner->n_detectors; id++)
    mask[id] = scanner->mask ? scanner->mask[id] : 1;
  g_auto(GStrv) ranges = g_strsplit_set(list, ",; ", -1);
  for (guint i = 0; ranges[i]; i++) {
    g_auto(GStrv) ends = g_strsplit(ranges[i], "-", 2);
    guint64 first = 0, last = 0, top = scanner->n_detectors - 1;
    if (!ends[0])
      continue;
    if (!g_ascii_string_to_unsigned(ends[0], 10, 0, top, &first, NULL) ||
        !g_ascii_string_to_unsigned(ends[1] ? ends[1] : ends[0], 10, first, top, &last, NULL))
      return mi_fail_null(error, MI_ERROR_SETTING,
                          _("%s (--%s): “%s” is not an id or a rising range of ids from 0 to %u."),
                          _(mi_pet_masked_detectors.label), mi_pet_masked_detectors.key, ranges[i],
                          (guint)top);
    memset(mask + first, 0, last - first + 1);
  }
  return mi_scanner_with_mask(scanner, mask, scanner->n_detectors, error);
}

gboolean mi_pet_amend_scanner(MiScanner **scanner, const MiSettings *settings, GError **error) {
  const char *lut = mi_settings_path(settings, &mi_pet_lut);
  const char *mask = mi_settings_path(settings, &mi_pet_mask);
  const char *off = mi_settings_text(settings, &mi_pet_masked_detectors);
  return (!lut || replace(scanner, mi_scanner_read_lut(*scanner, lut, error))) &&
         (!mask || replace(scanner, mi_scanner_read_mask(*scanner, mask, error))) &&
         (!off || replace(scanner, switch_off(*scanner, off, error)));
}

static void say_what_is_missing(const MiPetLoad *load) {
  const MiPetScan *scan = load->scan;
  gboolean has_data = scan->histogram || scan->events || scan->file;
  if (!has_data && !scan->scanner)
    mi_pet_load_lacks(load, _("Open the measured data (--data) and, for PET, the scanner "
                              "(--scanner), in any order."));
  else if (!has_data)
    mi_pet_load_lacks(
        load,
        _("The data are still needed: open a histogram, a sinogram or a list-mode file (--data)."));
  else if (!scan->scanner && !(scan->events && scan->events->ends))
    mi_pet_load_lacks(load, _("The scanner is still needed: open its JSON file, or choose a preset "
                              "(--scanner)."));
}

gboolean mi_pet_load_data(const MiPetLoad *load, GError **error) {
  MiPetScan *scan = load->scan;
  const char *scanner = mi_settings_text(load->settings, &mi_pet_scanner);
  const char *data = mi_settings_path(load->settings, &mi_setting_data);
  const char *lines = mi_settings_path(load->settings, &mi_pet_lors);
  if (scanner && !(scan->scanner = mi_scanner_read(scanner, error)))
    return FALSE;
  if (lines ? !load_lines(load, lines, data, error) : data && !load_data_file(load, data, error))
    return FALSE;
  gboolean is_sinogram = scan->file && scan->file->data->sinogram;
  if (!lines && data) {
    MiPetData described = scan->file ? *scan->file->data : (MiPetData){scan->histogram};
    described.scanner = NULL;
    mi_pet_data_describe(&described, scan->parent.facts);
  }
  if (data && (scan->histogram || scan->line_values || is_sinogram))
    mi_facts_add_number(scan->parent.facts, "counts", _("Counts"), scan->counts, NULL);
  if (scan->scanner) {
    if (!mi_pet_amend_scanner(&scan->scanner, load->settings, error) ||
        !fit_data_to_scanner(load, data, error))
      return FALSE;
    mi_scanner_describe(scan->scanner, scan->parent.facts);
  }
  say_what_is_missing(load);
  return TRUE;
}
