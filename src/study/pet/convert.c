// A scan's data, corrections or scanner in another format.
#include "io/file.h"
#include "io/npy.h"
#include "io/pet/scanner-file.h"
#include "study/context.h"
#include "study/pet/load.h"
#include "study/pet/work.h"

MiScan *mi_pet_scan_for_output(const MiPetScan *scan, const char *output, GError **error) {
  MiPetScan *copy = mi_pet_scan_derive(scan);
  g_autoptr(MiScan) owner = &copy->parent;
  gboolean as_sinogram = mi_path_has_suffix(output, ".hs");
  if (!as_sinogram && !mi_path_has_suffix(output, ".npy")) {
    g_clear_pointer(&copy->map, mi_sinogram_map_unref);
    g_clear_pointer(&copy->sinogram, mi_sinogram_unref);
  }
  if (!as_sinogram || scan->map || !mi_pet_scan_has_ring_lines(scan))
    return g_steal_pointer(&owner);
  if (!mi_pet_choose_layout(&copy->layout,
                            scan->file ? &scan->file->layout : &(MiSinogramLayout){0},
                            scan->scanner, owner->settings, error) ||
      !(copy->map = mi_sinogram_map_new(&copy->layout, scan->binning, error)))
    return NULL;
  copy->tof.kind = copy->layout.tof_bins > 1 && scan->tof.sigma > 0 ? MI_TOF_SINOGRAM : MI_TOF_NONE;
  gboolean has_data = scan->events || scan->histogram;
  if (has_data && !mi_pet_form_sinogram(&(MiPetLoad){copy, owner->settings}, error))
    return NULL;
  return g_steal_pointer(&owner);
}

gboolean mi_pet_write_sinogram_file(const char *output, const MiPetData *data, const MiTask *task,
                                    GError **error) {
  if (!mi_path_has_suffix(output, ".npy"))
    return mi_pet_data_write(output, data, task, error);
  const MiSinogram *sinogram = data->sinogram;
  gsize shape[] = {sinogram->layout.tof_bins, sinogram->n_planes, sinogram->n_views,
                   sinogram->layout.radial_bins};
  guint skipped = shape[0] == 1;
  return mi_npy_write(output, MI_FLOAT32, 4 - skipped, shape + skipped, sinogram->values, error);
}

gboolean mi_pet_write_sinogram(const MiPetScan *scan, MiSinogram *sinogram, const char *output,
                               const MiTask *task, GError **error) {
  const MiSinogramLayout *layout = &scan->layout;
  g_autoptr(MiSinogram) written =
      layout->bin_size > 0 ? mi_sinogram_resample(sinogram, scan->scanner, layout->bin_size,
                                                  layout->radial_bins, error)
                           : mi_sinogram_ref(sinogram);
  return written &&
         mi_pet_write_sinogram_file(
             output, &(MiPetData){.scanner = scan->scanner, .sinogram = written}, task, error);
}

static gboolean write_as_histogram(const MiPetScan *scan, MiPetQuantity quantity,
                                   const char *output, MiCompute *compute, const MiTask *task,
                                   GError **error) {
  float *values = mi_pet_scan_quantity(scan, quantity, NULL, NULL, 0, compute, error);
  if (!values)
    return FALSE;
  g_autoptr(GBytes) storage = g_bytes_new_take(values, scan->binning->n_bins * sizeof(float));
  gsize shape[3];
  mi_binning_shape(&scan->scanner->layout, shape);
  g_autoptr(MiHistogram) histogram = mi_histogram_wrap(shape, storage);
  return mi_pet_data_write(output, &(MiPetData){histogram, .scanner = scan->scanner}, task, error);
}

static gboolean write_quantity(const MiPetScan *scan, MiPetQuantity quantity, const char *output,
                               const MiTask *task, GError **error) {
  const MiSettings *settings = scan->parent.settings;
  if (!mi_pet_scan_has_quantity(scan, quantity))
    return mi_fail(error, MI_ERROR_MISSING,
                   _("The study has no “%s” on the lines of a ring scanner to write to “%s”."),
                   mi_settings_text(settings, &mi_pet_quantity_setting), output);
  g_autoptr(MiCompute) opened =
      mi_pet_data_check_name(output, error) ? mi_study_open_context(settings, error) : NULL;
  g_autoptr(MiCompute) compute =
      opened ? mi_scan_context(&scan->parent, opened, task, error) : NULL;
  if (!compute)
    return FALSE;
  mi_compute_set_cancellable(opened, task ? task->cancellable : NULL);
  if (!scan->map)
    return write_as_histogram(scan, quantity, output, compute, task, error);
  g_autoptr(MiSinogram) sinogram =
      mi_pet_quantity_sinogram(scan, quantity, NULL, compute, task, error);
  return sinogram && mi_pet_write_sinogram(scan, sinogram, output, task, error);
}

// With the delayeds and the labelled parts beside the prompts, where there are any.
static gboolean write_prompts_as_sinogram(const MiPetScan *scan, const char *output,
                                          const MiTask *task, GError **error) {
  MiPetData data =
      scan->events || !scan->file ? (MiPetData){NULL, scan->events} : *scan->file->data;
  data.scanner = scan->scanner;
  data.half_life = scan->file ? scan->file->data->half_life : 0;
  gboolean labelled = mi_pet_scan_has_labels(scan) &&
                      mi_settings_switch(scan->parent.settings, &mi_pet_labelled_scatter);
  if (data.sinogram && mi_sinogram_layout_equal(&data.sinogram->layout, &scan->layout))
    return mi_pet_write_sinogram_file(output, &data, task, error);
  if (!mi_pet_scan_has_delayeds(scan) && !labelled && data.half_life == 0)
    return mi_pet_write_sinogram(scan, scan->sinogram, output, task, error);
  g_autoptr(MiPetData) formed =
      mi_pet_data_form_sinograms(&data, &scan->layout, labelled, NULL, error);
  return formed && mi_pet_write_sinogram_file(output, formed, task, error);
}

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

static gboolean write_lines(const MiPetScan *scan, const char *output, const MiTask *task,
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

static gboolean write_data(const MiPetScan *loaded, const char *output, const MiTask *task,
                           GError **error) {
  g_autoptr(MiScan) written = mi_pet_scan_for_output(loaded, output, error);
  const MiPetScan *scan = mi_pet_scan(written);
  if (!scan)
    return FALSE;
  MiPetQuantity quantity = mi_settings_choice(written->settings, &mi_pet_quantity_setting);
  if (quantity != MI_PET_PROMPTS)
    return write_quantity(scan, quantity, output, task, error);
  if (scan->sinogram)
    return write_prompts_as_sinogram(scan, output, task, error);
  if (scan->histogram || scan->events)
    return write_lines(scan, output, task, error);
  if (loaded->sinogram)
    return write_as_histogram(scan, quantity, output, NULL, task, error);
  return mi_fail(error, MI_ERROR_MISSING,
                 _("There are no data to write to “%s”. A scanner is written as .json, .lut or "
                   ".mask."),
                 output);
}

static gboolean write_frames(const MiScan *scan, const char *output, const MiTask *task,
                             GError **error) {
  mi_task_note(task, _("Each frame gets a file of its own, with _frame1, _frame2 … in its name."));
  g_autoptr(MiOutputs) outputs = mi_outputs_begin();
  for (guint i = 0; i < scan->frames->len; i++) {
    g_autoptr(GError) failure = NULL;
    g_autoptr(MiScan) frame = mi_pet_frame(scan, i, task, &failure);
    g_autofree char *tag = g_strdup_printf("_frame%u", i + 1);
    g_autofree char *path = mi_path_with_tag(output, tag);
    if (frame)
      write_data(mi_pet_scan(frame), path, task, &failure);
    else if (!failure)
      mi_task_note(task, _("Frame %u holds no events, and gets no file."), i + 1);
    if (failure) {
      g_propagate_error(error, g_steal_pointer(&failure));
      return FALSE;
    }
  }
  return mi_outputs_commit(outputs, error);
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
  return parent->frames ? write_frames(parent, output, task, error)
                        : write_data(scan, output, task, error);
}
