// The scanner and the measured data.
#include "io/npy.h"
#include "io/pet/data.h"
#include "io/pet/scanner-file.h"
#include "study/pet/load.h"

#include <math.h>
#include <string.h>

// A sparse histogram is made dense, and gets the fast projector, unless that would be far larger.
#define DENSE_BINS_PER_RECORD 100
#define ALWAYS_DENSE_BINS 20000000

typedef struct {
  MiPetData *data;
  double total;
} Measured;

static void clear_measured(gpointer measured) {
  mi_pet_data_free(((Measured *)measured)->data);
}

static void unref_measured(gpointer measured) {
  g_atomic_rc_box_release_full(measured, clear_measured);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Measured, unref_measured)

static gpointer read_measured(const char *path, gconstpointer options, const MiTask *task,
                              GError **error) {
  g_autoptr(MiPetData) data = mi_pet_data_read(path, options, task, error);
  if (!data)
    return NULL;
  Measured measured = {.total = data->events ? mi_events_total(data->events) : 0};
  if (data->histogram &&
      !mi_histogram_check_values(data->histogram, TRUE, path, &measured.total, error))
    return NULL;
  measured.data = g_steal_pointer(&data);
  return g_atomic_rc_box_dup(sizeof measured, &measured);
}

static Measured *load_measured(const MiPetLoad *load, const char *path, MiScanner *scanner,
                               const char *layout, GError **error) {
  static const MiCacheKind kind = {"PET data", read_measured, g_atomic_rc_box_acquire,
                                   unref_measured};
  g_autofree char *stamp = mi_cache_stamp(mi_settings_text(load->settings, &mi_pet_scanner));
  g_autofree char *variant = g_strjoin(" ", stamp, layout, NULL);
  return mi_cache_get(load->cache, &kind, path, variant, &(MiPetReadOptions){scanner, layout},
                      load->task, error);
}

static gpointer read_floats(const char *path, gconstpointer unused, const MiTask *task,
                            GError **error) {
  g_autoptr(MiArray) stored = mi_npy_read(path, error);
  g_autoptr(MiArray) array = stored ? mi_array_as_float(stored, error) : NULL;
  for (gsize i = 0; array && i < array->count; i++)
    if (!isfinite(((const float *)array->values)[i]))
      return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” holds %g as its value number %zu."), path,
                          mi_array_get(array, i), i);
  return g_steal_pointer(&array);
}

MiArray *mi_pet_load_array(const MiPetLoad *load, const char *path, GError **error) {
  static const MiCacheKind kind = {"floats", read_floats, (gpointer(*)(gpointer))mi_array_ref,
                                   (GDestroyNotify)mi_array_unref};
  return mi_cache_get(load->cache, &kind, path, NULL, NULL, load->task, error);
}

static gboolean fail_shape(const MiArray *array, const char *path, const char *wanted,
                           GError **error) {
  g_autofree char *shape = mi_shape_describe(array->rank, array->shape);
  return mi_fail(error, MI_ERROR_MISMATCH, _("“%s” has the shape %s, where %s is needed."), path,
                 shape, wanted);
}

gboolean mi_pet_load_line_array(const MiPetLoad *load, const MiSetting *setting, MiArray **array,
                                GError **error) {
  const char *path = mi_settings_path(load->settings, setting);
  const MiEvents *events = load->scan->events;
  if (!path || !events)
    return TRUE;
  if (!(*array = mi_pet_load_array(load, path, error)))
    return FALSE;
  g_autofree char *wanted = g_strdup_printf(_("one value for each of %zu lines"), events->count);
  return (*array)->count == events->count || fail_shape(*array, path, wanted, error);
}

MiHistogram *mi_pet_load_histogram(const MiPetLoad *load, const char *path, GError **error) {
  g_autoptr(Measured) measured = load_measured(load, path, load->scan->scanner, NULL, error);
  if (!measured || !mi_pet_data_check_fit(measured->data, load->scan->scanner, path, error))
    return NULL;
  if (measured->data->histogram)
    return mi_histogram_ref(measured->data->histogram);
  if (!measured->data->events->pairs)
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("“%s” holds events with free coordinates, not a histogram."), path);
  return mi_events_to_histogram(measured->data->events, load->scan->binning, NULL, error);
}

static gboolean load_lines(const MiPetLoad *load, const char *path, const char *data_path,
                           GError **error) {
  MiPetScan *scan = load->scan;
  g_autoptr(MiArray) ends = mi_pet_load_array(load, path, error);
  if (!ends)
    return FALSE;
  gsize count = ends->rank == 1 ? 1 : ends->shape[0];
  if (count == 0 || ends->count != 6 * count)
    return fail_shape(ends, path, _("N × 6 (the start and the end of each line)"), error);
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
    return fail_shape(values, data_path, wanted, error);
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
  g_autoptr(Measured) measured =
      load_measured(load, path, scan->scanner,
                    mi_settings_text(load->settings, &mi_setting_record_layout), error);
  if (!measured)
    return FALSE;
  const MiPetData *data = measured->data;
  scan->histogram = data->histogram ? mi_histogram_ref(data->histogram) : NULL;
  scan->events = data->events ? mi_events_ref(data->events) : NULL;
  scan->counts = measured->total;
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

static gboolean replace_scanner(MiPetScan *scan, MiScanner *scanner) {
  if (scanner) {
    mi_scanner_unref(scan->scanner);
    scan->scanner = scanner;
  }
  return scanner != NULL;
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

static gboolean amend_scanner(const MiPetLoad *load, GError **error) {
  MiPetScan *scan = load->scan;
  const char *lut = mi_settings_path(load->settings, &mi_pet_lut);
  const char *mask = mi_settings_path(load->settings, &mi_pet_mask);
  const char *off = mi_settings_text(load->settings, &mi_pet_masked_detectors);
  return (!lut || replace_scanner(scan, mi_scanner_read_lut(scan->scanner, lut, error))) &&
         (!mask || replace_scanner(scan, mi_scanner_read_mask(scan->scanner, mask, error))) &&
         (!off || replace_scanner(scan, switch_off(scan->scanner, off, error)));
}

static void say_what_is_missing(const MiPetLoad *load) {
  const MiPetScan *scan = load->scan;
  gboolean has_data = scan->histogram || scan->events;
  if (!has_data && !scan->scanner)
    mi_pet_load_lacks(load, _("Open the measured data (--data) and, for PET, the scanner "
                              "(--scanner), in any order."));
  else if (!has_data)
    mi_pet_load_lacks(load, _("The data are still needed: open a histogram or a list-mode file "
                              "(--data)."));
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
  if (!lines && data)
    mi_pet_data_describe(&(MiPetData){scan->histogram, scan->events}, scan->parent.facts);
  if (data && (scan->histogram || scan->line_values))
    mi_facts_add_number(scan->parent.facts, "counts", _("Counts"), scan->counts, NULL);
  if (scan->scanner) {
    if (!amend_scanner(load, error) || !fit_data_to_scanner(load, data, error))
      return FALSE;
    mi_scanner_describe(scan->scanner, scan->parent.facts);
  }
  say_what_is_missing(load);
  return TRUE;
}
