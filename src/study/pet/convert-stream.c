#include "study/pet/convert-stream.h"

#include "io/file.h"
#include "io/pet/scanner-file.h"
#include "io/pet/stream.h"
#include "study/pet/load.h"
#include "study/pet/work.h"
#include "study/study.h"

static MiPetStream *open_stream(const MiSettings *settings, MiScanner *scanner, const MiTask *task,
                                GError **error) {
  MiPetReadOptions options = {scanner, mi_settings_text(settings, &mi_setting_record_layout),
                              settings};
  return mi_pet_stream_open(mi_settings_path(settings, &mi_setting_data), &options, task, error);
}

// The file may name its scanner, which is then amended and given back to a second stream.
static MiPetStream *open_with_scanner(const MiSettings *settings, const MiTask *task,
                                      GError **error) {
  const char *name = mi_settings_text(settings, &mi_pet_scanner);
  g_autoptr(MiScanner) scanner = name ? mi_scanner_read(name, error) : NULL;
  g_autoptr(MiPetStream) probe = name ? NULL : open_stream(settings, NULL, NULL, error);
  if (!scanner && !probe)
    return NULL;
  if (probe && !probe->scanner)
    return mi_fail_null(error, MI_ERROR_MISSING,
                        _("Counting the events of “%s” in bins needs their scanner (“--scanner”)."),
                        mi_settings_path(settings, &mi_setting_data));
  if (probe)
    scanner = mi_scanner_ref(probe->scanner);
  return mi_pet_amend_scanner(&scanner, settings, error)
             ? open_stream(settings, scanner, task, error)
             : NULL;
}

static gboolean wants_sinogram(const MiSettings *settings, const char *output) {
  return mi_path_has_suffix(output, ".hs") ||
         (mi_path_has_suffix(output, ".npy") && mi_pet_asks_for_sinogram(settings));
}

gboolean mi_pet_can_stream(const MiSettings *settings, const char *output) {
  const char *path = mi_settings_path(settings, &mi_setting_data);
  const MiSetting *needing_all[] = {&mi_pet_lors, &mi_pet_frames, &mi_pet_frame_length};
  for (gsize i = 0; i < G_N_ELEMENTS(needing_all); i++)
    if (mi_pet_is_given(settings, needing_all[i]))
      return FALSE;
  if (!path || mi_settings_choice(settings, &mi_pet_quantity_setting) != MI_PET_PROMPTS ||
      !(wants_sinogram(settings, output) || mi_path_has_suffix(output, ".his") ||
        mi_path_has_suffix(output, ".npy")) ||
      !mi_study_check(settings, &mi_modality_pet, NULL) || !mi_pet_file_has_events(path))
    return FALSE;
  g_autoptr(MiPetStream) stream = open_with_scanner(settings, NULL, NULL);
  return stream && stream->fields & MI_EVENT_PAIR;
}

static MiPetData *count_events(MiPetStream *stream, const MiSettings *settings, const char *output,
                               const MiTask *task, GError **error) {
  if (wants_sinogram(settings, output)) {
    MiSinogramLayout layout;
    gboolean labelled =
        mi_path_has_suffix(output, ".hs") && mi_settings_switch(settings, &mi_pet_labelled_scatter);
    return mi_pet_choose_layout(&layout, stream->layout ? stream->layout : &(MiSinogramLayout){0},
                                stream->scanner, settings, error)
               ? mi_pet_stream_sinograms(stream, &layout, labelled, task, error)
               : NULL;
  }
  MiHistogram *histogram = mi_pet_stream_histogram(stream, task, error);
  MiPetData data = {histogram, .scanner = histogram ? mi_scanner_ref(stream->scanner) : NULL};
  return histogram ? g_memdup2(&data, sizeof data) : NULL;
}

gboolean mi_pet_convert_stream(const MiSettings *settings, const char *output, MiFacts *facts,
                               const MiTask *task, GError **error) {
  g_autoptr(MiPetStream) stream = open_with_scanner(settings, task, error);
  g_autoptr(MiPetData) data = stream ? count_events(stream, settings, output, task, error) : NULL;
  double total = 0;
  if (!data ||
      (data->histogram && !mi_histogram_check_values(data->histogram, TRUE, output, &total, error)))
    return FALSE;
  mi_pet_data_describe(data, facts);
  mi_facts_add_number(facts, "counts", _("Counts"),
                      data->sinogram ? mi_sinogram_total(data->sinogram) : total, NULL);
  return data->sinogram ? mi_pet_write_sinogram_file(output, data, task, error)
                        : mi_pet_data_write(output, data, task, error);
}
