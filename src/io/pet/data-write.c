// Brings PET data into the form that a format holds, and tells the user what is left behind.
#include "io/file.h"
#include "io/pet/data-formats.h"

#include <math.h>

#define COORDINATES (MI_EVENT_ENDS | MI_EVENT_TOF | MI_EVENT_BACKGROUND)

typedef struct {
  const char *suffix;
  MiPetWriter *write;
  MiEventFields fields; // 0 for a dense histogram or a sinogram
  gboolean delayeds, needs_scanner, sinogram;
} Target;

// Where a suffix has two rows, the second serves events with coordinates.
static const Target targets[] = {
    {".his", mi_his_write, 0},
    {".npy", mi_pet_npy_write, 0},
    {".npy", mi_event_npy_write, COORDINATES},
    {".csv", mi_event_csv_write, COORDINATES},
    {".shis", mi_shis_write, MI_EVENT_PAIR | MI_EVENT_WEIGHT},
    {".lmDat", mi_lmdat_write,
     MI_EVENT_TIME | MI_EVENT_PAIR | MI_EVENT_DEPTHS | MI_EVENT_TOF | MI_EVENT_BACKGROUND},
    {".l", mi_petlink_write, MI_EVENT_TIME | MI_EVENT_PAIR, TRUE, TRUE},
    {".hs", mi_stir_write, 0, TRUE, TRUE, TRUE},
};

static const Target *find_target(const char *path, gboolean coordinates, GError **error) {
  const Target *found = NULL;
  g_autoptr(GString) known = g_string_new("");
  for (const Target *target = targets; target < targets + G_N_ELEMENTS(targets); target++) {
    if (mi_path_has_suffix(path, target->suffix) && (!found || coordinates))
      found = target;
    if (target == targets || !g_str_equal(target->suffix, target[-1].suffix))
      g_string_append_printf(known, " %s", target->suffix);
  }
  return found ? found
               : mi_fail_null(error, MI_ERROR_SETTING,
                              _("“%s” names no format for PET data. End the name with one of:%s"),
                              path, known->str);
}

gboolean mi_pet_data_check_name(const char *path, GError **error) {
  return find_target(path, FALSE, error) != NULL;
}

static void note_losses(const char *path, const MiEvents *events, const Target *target,
                        const MiTask *task) {
  MiEventFields lost = mi_events_fields(events) & ~target->fields;
  if (lost & MI_EVENT_TOF)
    mi_task_note(task, _("“%s” does not keep the times of flight."), path);
  if (lost & MI_EVENT_BACKGROUND)
    mi_task_note(task, _("“%s” does not keep the randoms estimate of each event."), path);
  if (lost & MI_EVENT_DEPTHS && !(target->fields & MI_EVENT_ENDS))
    mi_task_note(task, _("“%s” does not keep the depths of interaction."), path);
  if (lost & MI_EVENT_LABEL)
    mi_task_note(task, _("“%s” does not keep the labels of trues, scatter and randoms."), path);
  if (events->delayeds && !target->delayeds)
    mi_task_note(task, _("“%s” holds the prompts alone, without the %zu delayeds."), path,
                 events->delayeds->count);
}

// Repeats each pair as often as its weight says.
static MiEvents *expand_weights(const MiEvents *weighted, const char *path, GError **error) {
  for (gsize i = 0; i < weighted->count; i++) {
    float weight = weighted->weights[i];
    if (!(weight >= 0 && weight <= G_MAXINT32 / 2.0 && weight == floorf(weight)))
      return mi_fail_null(error, MI_ERROR_MISMATCH,
                          _("“%s” holds single events, but detectors %u and %u have %g counts. "
                            "Save a histogram instead."),
                          path, weighted->pairs[2 * i], weighted->pairs[2 * i + 1], weight);
  }
  MiEvents *events = mi_events_new((gsize)mi_events_total(weighted), MI_EVENT_PAIR, error);
  for (gsize i = 0, next = 0; events && i < weighted->count; i++)
    for (gsize end = next + (gsize)weighted->weights[i]; next < end; next++) {
      events->pairs[2 * next] = weighted->pairs[2 * i];
      events->pairs[2 * next + 1] = weighted->pairs[2 * i + 1];
    }
  return events;
}

// Turns a histogram into events, or events into a histogram.
static gboolean change_form(MiPetData *data, const char *path, const MiTask *task, GError **error) {
  g_autoptr(MiBinning) binning = mi_binning_new(data->scanner, error);
  g_autoptr(MiHistogram) histogram = g_steal_pointer(&data->histogram);
  g_autoptr(MiEvents) events = g_steal_pointer(&data->events);
  if (!binning)
    return FALSE;
  if (histogram)
    return (data->events = mi_events_from_histogram(histogram, binning, error)) != NULL;
  gsize outside = 0;
  data->histogram = mi_events_to_histogram(events, binning, &outside, error);
  if (outside > 0)
    mi_task_note(task,
                 _("%zu of %zu events have no bin in “%s”: their detectors are too close, or their "
                   "rings too far apart."),
                 outside, events->count, path);
  return data->histogram != NULL;
}

// Only a sinogram of span 1 without mashing holds single lines.
static gboolean sinogram_to_histogram(MiPetData *data, const char *path, const MiTask *task,
                                      GError **error) {
  g_autoptr(MiSinogram) sinogram = g_steal_pointer(&data->sinogram);
  const MiSinogramLayout *layout = &sinogram->layout;
  if (layout->span > 1 || layout->mashing > 1 || layout->bin_size > 0)
    mi_task_note(task, _("In “%s” each bin of the sinogram is shared equally among its lines."),
                 path);
  if (layout->tof_bins > 1)
    mi_task_note(task, _("“%s” does not keep the times of flight."), path);
  if (data->delayeds)
    mi_task_note(task, _("“%s” holds the prompts alone, without the delayeds."), path);
  g_autoptr(MiBinning) binning = mi_binning_new(data->scanner, error);
  g_autoptr(MiSinogramMap) map = binning ? mi_sinogram_map_new(layout, binning, error) : NULL;
  if (!map)
    return FALSE;
  g_autoptr(MiSinogram) native = layout->bin_size > 0
                                     ? mi_sinogram_resample(sinogram, data->scanner, 0, 0, error)
                                     : mi_sinogram_ref(sinogram);
  return native && (data->histogram = mi_sinogram_to_histogram(native, map, error));
}

static gboolean to_sinogram(MiPetData *data, const MiTask *task, GError **error) {
  MiSinogramLayout layout = mi_sinogram_layout_full(data->scanner);
  g_autoptr(MiPetData) formed = mi_pet_data_form_sinograms(data, &layout, FALSE, task, error);
  if (!formed)
    return FALSE;
  data->sinogram = g_steal_pointer(&formed->sinogram);
  data->delayeds = g_steal_pointer(&formed->delayeds);
  return TRUE;
}

static gboolean adapt(MiPetData *data, const Target *target, const char *path, const MiTask *task,
                      GError **error) {
  gboolean coordinates = data->events && data->events->ends;
  gboolean other_form = (target->fields == 0) == (data->events != NULL);
  gboolean to_coordinates = target->fields & MI_EVENT_ENDS && !coordinates;
  if (coordinates && !(target->fields & MI_EVENT_ENDS))
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("“%s” needs detector ids, but these events have free coordinates. Save them "
                     "as .csv or .npy."),
                   path);
  if (!data->scanner && (other_form || to_coordinates || target->needs_scanner || data->sinogram))
    return mi_fail(error, MI_ERROR_MISSING,
                   _("Writing these data as “%s” needs their scanner (“--scanner”)."), path);
  if (data->scanner && !mi_pet_data_check_fit(data, data->scanner, path, error))
    return FALSE;
  if (data->events)
    note_losses(path, data->events, target, task);
  if (target->sinogram)
    return data->sinogram || to_sinogram(data, task, error);
  if (data->sinogram && !sinogram_to_histogram(data, path, task, error))
    return FALSE;
  if (other_form && !change_form(data, path, task, error))
    return FALSE;
  if (data->events && data->events->weights && !(target->fields & MI_EVENT_WEIGHT)) {
    g_autoptr(MiEvents) weighted = data->events;
    if (!(data->events = expand_weights(weighted, path, error)))
      return FALSE;
  }
  return !data->events || data->events->count > 0 ||
         mi_fail(error, MI_ERROR_MISMATCH, _("There is no count to write to “%s”."), path);
}

gboolean mi_pet_data_write(const char *path, const MiPetData *data, const MiTask *task,
                           GError **error) {
  const Target *target = find_target(path, data->events && data->events->ends, error);
  g_autoptr(MiPetData) adapted = g_new(MiPetData, 1);
  // A sinogram is what is written, whatever else the caller holds.
  *adapted = *data;
  adapted->histogram =
      data->histogram && !data->sinogram ? mi_histogram_ref(data->histogram) : NULL;
  adapted->events = data->events && !data->sinogram ? mi_events_ref(data->events) : NULL;
  adapted->scanner = data->scanner ? mi_scanner_ref(data->scanner) : NULL;
  for (int part = 0; part < MI_N_PARTS; part++)
    if (*mi_pet_data_part(adapted, part))
      mi_sinogram_ref(*mi_pet_data_part(adapted, part));
  return target && adapt(adapted, target, path, task, error) && target->write(path, adapted, error);
}
