// A scan's data or scanner in another format.
#include "io/file.h"
#include "io/pet/data.h"
#include "io/pet/scanner-file.h"
#include "study/pet/work.h"

static MiHistogram *without_masked_bins(const MiPetScan *scan, GError **error) {
  const MiBinning *binning = scan->binning;
  MiHistogram *kept = mi_histogram_new(binning, error);
  guint32 ids[2];
  for (gsize ring_pair = 0, bin = 0; kept && ring_pair < binning->n_ring_pairs; ring_pair++)
    for (gsize chord = 0; chord < binning->n_chords; chord++, bin++)
      if (mi_binning_usable_ends(binning, ring_pair, chord, ids))
        kept->values[bin] = scan->histogram->values[bin];
  return kept;
}

static gboolean write_data(const MiPetScan *scan, const char *output, const MiTask *task,
                           GError **error) {
  MiPetData data = {scan->histogram, scan->events, scan->scanner};
  if (scan->tof_histogram)
    mi_task_note(task, _("The TOF bins are summed."));
  if (!scan->scanner || !scan->scanner->mask || (scan->events && !scan->events->pairs))
    return mi_pet_data_write(output, &data, task, error);
  mi_task_note(task, _("The counts of masked detectors are left out."));
  g_autoptr(MiHistogram) histogram = scan->histogram ? without_masked_bins(scan, error) : NULL;
  g_autoptr(MiEvents) events =
      scan->events ? mi_events_usable(scan->events, scan->binning, error) : NULL;
  return (histogram || events) &&
         mi_pet_data_write(output, &(MiPetData){histogram, events, scan->scanner}, task, error);
}

gboolean mi_pet_convert(const MiScan *parent, const char *output, const MiTask *task,
                        GError **error) {
  static const struct {
    const char *suffix;
    gboolean (*write)(const char *path, const MiScanner *scanner, GError **error);
  } scanner_files[] = {
      {".json", mi_scanner_write}, {".lut", mi_lut_write}, {".mask", mi_mask_write}};
  const MiPetScan *scan = mi_pet_scan(parent);
  for (gsize i = 0; i < G_N_ELEMENTS(scanner_files); i++)
    if (mi_path_has_suffix(output, scanner_files[i].suffix))
      return scan->scanner
                 ? scanner_files[i].write(output, scan->scanner, error)
                 : mi_fail(error, MI_ERROR_MISSING,
                           _("“%s” describes a scanner, and none is given (--scanner)."), output);
  if (!scan->histogram && !scan->events)
    return mi_fail(error, MI_ERROR_MISSING,
                   _("There are no data to write to “%s”. A scanner is written as .json, .lut or "
                     ".mask."),
                   output);
  return write_data(scan, output, task, error);
}
