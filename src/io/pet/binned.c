// Histograms and sinograms, formed from a stream or from data in memory.
#include "io/pet/stream.h"

static MiBinning *binning_for(MiScanner *scanner, MiEventFields fields, GError **error) {
  if (fields & MI_EVENT_ENDS)
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("These events have free coordinates, and so no bins."));
  if (!scanner)
    return mi_fail_null(error, MI_ERROR_MISSING,
                        _("Binning these data needs their scanner (“--scanner”)."));
  return mi_binning_new(scanner, error);
}

typedef struct {
  gsize events, missed;
} Losses;

static void note_losses(Losses losses, const MiTask *task) {
  if (losses.missed > 0)
    mi_task_note(task,
                 _("%zu of %zu events have no bin, and are left out: their line or time of flight "
                   "lies outside the bins, or a detector is off."),
                 losses.missed, losses.events);
}

typedef struct {
  MiHistogram *histogram;
  const MiBinning *binning;
  Losses losses;
} Histogramming;

static gboolean add_to_histogram(const MiEvents *batch, gpointer data, GError **error) {
  Histogramming *job = data;
  job->losses.events += batch->count;
  job->losses.missed += mi_histogram_add_events(job->histogram, job->binning, batch);
  return TRUE;
}

MiHistogram *mi_pet_stream_histogram(MiPetStream *stream, const MiTask *task, GError **error) {
  g_autoptr(MiBinning) binning = binning_for(stream->scanner, stream->fields, error);
  g_autoptr(MiHistogram) histogram = binning ? mi_histogram_new(binning, error) : NULL;
  Histogramming job = {histogram, binning};
  if (!histogram || !mi_pet_stream_run(stream, add_to_histogram, &job, task, error))
    return NULL;
  note_losses(job.losses, task);
  return g_steal_pointer(&histogram);
}

typedef struct {
  MiSinogramLayout wanted;
  MiSinogramMap *map;
  MiPetData *result;
  Losses losses;
} Forming;

static void clear_forming(Forming *job) {
  g_clear_pointer(&job->map, mi_sinogram_map_unref);
  g_clear_pointer(&job->result, mi_pet_data_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Forming, clear_forming)

static gboolean start_forming(Forming *job, const MiSinogramLayout *layout, MiScanner *scanner,
                              MiEventFields fields, GError **error) {
  g_autoptr(MiBinning) binning = binning_for(scanner, fields, error);
  if (!binning || !(job->map = mi_sinogram_map_new(layout, binning, error)))
    return FALSE;
  job->wanted = *layout;
  job->result = g_new0(MiPetData, 1);
  job->result->scanner = mi_scanner_ref(scanner);
  return layout->tof_bins == 1 || fields & MI_EVENT_TOF ||
         mi_fail(error, MI_ERROR_MISMATCH,
                 _("These data have no times of flight to sort into %d bins (“--tof-bins”)."),
                 layout->tof_bins);
}

static gboolean make_room(Forming *job, gboolean labelled, GError **error) {
  for (int label = 0; labelled && label < MI_N_LABELS; label++)
    if (!(job->result->labelled[label] = mi_sinogram_new(&job->map->layout, error)))
      return FALSE;
  return (job->result->sinogram = mi_sinogram_new(&job->map->layout, error)) != NULL;
}

static gboolean add_to_sinograms(const MiEvents *batch, gpointer data, GError **error) {
  Forming *job = data;
  MiPetData *result = job->result;
  job->losses.events += batch->count;
  job->losses.missed += mi_sinogram_add_events(result->sinogram, job->map, batch, -1);
  for (int label = 0; label < MI_N_LABELS && result->labelled[label]; label++)
    mi_sinogram_add_events(result->labelled[label], job->map, batch, label);
  if (!batch->delayeds || batch->delayeds->count == 0)
    return TRUE;
  MiSinogramLayout layout = job->map->layout;
  layout.tof_bins = 1;
  if (!result->delayeds && !(result->delayeds = mi_sinogram_new(&layout, error)))
    return FALSE;
  mi_sinogram_add_events(result->delayeds, job->map, batch->delayeds, -1);
  return TRUE;
}

// Leaves `*sinogram` NULL on failure.
static gboolean resample(MiSinogram **sinogram, const MiScanner *scanner,
                         const MiSinogramLayout *wanted, GError **error) {
  const MiSinogramLayout *layout = &(*sinogram)->layout;
  if (layout->bin_size == wanted->bin_size && layout->radial_bins == wanted->radial_bins)
    return TRUE;
  g_autoptr(MiSinogram) old = *sinogram;
  *sinogram = mi_sinogram_resample(old, scanner, wanted->bin_size, wanted->radial_bins, error);
  return *sinogram != NULL;
}

static MiPetData *finish_forming(Forming *job, const MiTask *task, GError **error) {
  for (int part = 0; part < MI_N_PARTS; part++) {
    MiSinogram **sinogram = mi_pet_data_part(job->result, part);
    if (*sinogram && !resample(sinogram, job->result->scanner, &job->wanted, error))
      return NULL;
  }
  note_losses(job->losses, task);
  return g_steal_pointer(&job->result);
}

static void set_duration(MiPetData *data, double duration) {
  for (int part = 0; part < MI_N_PARTS; part++)
    if (*mi_pet_data_part(data, part))
      (*mi_pet_data_part(data, part))->duration = duration;
}

MiPetData *mi_pet_stream_sinograms(MiPetStream *stream, const MiSinogramLayout *layout,
                                   gboolean labelled, const MiTask *task, GError **error) {
  g_auto(Forming) job = {0};
  if (!start_forming(&job, layout, stream->scanner, stream->fields, error) ||
      !make_room(&job, labelled && stream->fields & MI_EVENT_LABEL, error) ||
      !mi_pet_stream_run(stream, add_to_sinograms, &job, task, error))
    return NULL;
  set_duration(job.result, stream->duration);
  job.result->half_life = stream->half_life;
  return finish_forming(&job, task, error);
}

// Whether the two have the same planes, views and TOF bins.
static gboolean same_rows(MiSinogramLayout one, const MiSinogramLayout *other) {
  one.radial_bins = other->radial_bins;
  one.bin_size = other->bin_size;
  return mi_sinogram_layout_equal(&one, other);
}

// Other planes or views are reached by sharing each bin among its lines.
static MiSinogram *reform(MiSinogram *sinogram, const MiSinogramMap *map, GError **error) {
  MiSinogramLayout wanted = map->layout;
  wanted.tof_bins = sinogram->layout.tof_bins > 1 ? wanted.tof_bins : 1; // delayeds have none
  if (same_rows(sinogram->layout, &wanted))
    return mi_sinogram_ref(sinogram);
  if (wanted.tof_bins > 1)
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("A sinogram keeps its TOF bins only with its own span, ring difference, "
                          "mashing and TOF bins. Start from the events instead."));
  g_autoptr(MiSinogram) flat = mi_sinogram_without_tof(sinogram, error);
  if (!flat || same_rows(flat->layout, &wanted))
    return g_steal_pointer(&flat);
  g_autoptr(MiSinogramMap) own = mi_sinogram_map_new(&flat->layout, map->binning, error);
  if (!own || !resample(&flat, map->binning->scanner, &own->layout, error))
    return NULL;
  g_autoptr(MiHistogram) lines = mi_sinogram_to_histogram(flat, own, error);
  MiSinogram *result = lines ? mi_sinogram_from_histogram(lines, map, error) : NULL;
  if (result)
    result->duration = sinogram->duration;
  return result;
}

static gboolean form(Forming *job, MiPetData data, gboolean labelled, GError **error) {
  MiPetData *result = job->result;
  result->half_life = data.half_life;
  if (data.histogram)
    return (result->sinogram = mi_sinogram_from_histogram(data.histogram, job->map, error)) != NULL;
  if (data.events) {
    gboolean done = make_room(job, labelled && data.events->labels, error) &&
                    add_to_sinograms(data.events, job, error);
    set_duration(result, data.events->duration);
    return done;
  }
  for (int part = 0; part < (labelled ? MI_N_PARTS : MI_PART_LABELLED); part++) {
    MiSinogram *source = *mi_pet_data_part(&data, part);
    if (source && !(*mi_pet_data_part(result, part) = reform(source, job->map, error)))
      return FALSE;
  }
  return TRUE;
}

MiPetData *mi_pet_data_form_sinograms(const MiPetData *data, const MiSinogramLayout *layout,
                                      gboolean labelled, const MiTask *task, GError **error) {
  gboolean tof = data->sinogram && data->sinogram->layout.tof_bins > 1;
  MiEventFields fields = data->events ? mi_events_fields(data->events) : tof ? MI_EVENT_TOF : 0;
  g_auto(Forming) job = {0};
  if (!start_forming(&job, layout, data->scanner, fields, error) ||
      !form(&job, *data, labelled, error))
    return NULL;
  return finish_forming(&job, task, error);
}
