#include "io/npy.h"
#include "io/pet/feed.h"
#include "io/pet/survey.h"

const MiChoice mi_pet_parts[MI_N_PARTS] = {
    {"prompts", N_("Prompts")}, {"delayeds", N_("Delayeds")}, {"trues", N_("Trues")},
    {"scatter", N_("Scatter")}, {"randoms", N_("Randoms")},
};

MiSinogram **mi_pet_data_part(MiPetData *data, int part) {
  return part >= MI_PART_LABELLED   ? &data->labelled[part - MI_PART_LABELLED]
         : part == MI_PART_DELAYEDS ? &data->delayeds
                                    : &data->sinogram;
}

#define SETTINGS(...) ((const MiSetting *const[]){__VA_ARGS__, NULL})
#define SELECTION &mi_setting_time_window, &mi_setting_events
#define ORIENTATION &mi_setting_crystal_rotation, &mi_setting_mirror_crystals
#define SIMULATION ORIENTATION, &mi_setting_energy_window, SELECTION, &mi_setting_scatter_kinds
#define GATE \
  &mi_setting_gate_sectors, &mi_setting_gate_modules, &mi_setting_gate_submodules, \
      &mi_setting_gate_crystals, &mi_setting_gate_positions, SIMULATION

// The first row serves files that only their record layout vouches for.
static const MiPetFormat formats[] = {
    {&mi_format_lmdat, NULL, mi_lmdat_open, NULL,
     SETTINGS(&mi_setting_record_layout, &mi_setting_time_window)},
    {&mi_format_his, mi_his_read, .binned = TRUE},
    {&mi_format_shis, mi_shis_read},
    {&mi_format_npy, mi_pet_npy_read, NULL, mi_pet_npy_is_binned,
     SETTINGS(&mi_setting_record_layout)},
    {&mi_format_event_csv, mi_event_csv_read, .settings = SETTINGS(&mi_setting_record_layout)},
    {&mi_format_event_hdf5, mi_event_hdf5_read, .settings = SETTINGS(&mi_setting_record_layout)},
    {&mi_format_npz, mi_npz_read, .settings = SETTINGS(&mi_setting_record_layout)},
    {&mi_format_petlink, NULL, mi_petlink_open, NULL, SETTINGS(&mi_setting_reverse_tof, SELECTION)},
    {&mi_format_petlink_header, NULL, mi_petlink_open, NULL,
     SETTINGS(&mi_setting_reverse_tof, SELECTION)},
    {&mi_format_siemens_sinogram, mi_siemens_sinogram_read, .binned = TRUE,
     .settings = SETTINGS(&mi_setting_reverse_tof)},
    {&mi_format_ptd, mi_siemens_sinogram_read, mi_petlink_open, mi_ptd_is_binned,
     SETTINGS(&mi_setting_reverse_tof, SELECTION)},
    {&mi_format_stir, mi_stir_read, .binned = TRUE, .settings = SETTINGS(&mi_setting_reverse_tof)},
    {&mi_format_inveon, NULL, mi_inveon_open, NULL, SETTINGS(ORIENTATION, SELECTION)},
    {&mi_format_safir, NULL, mi_safir_open, NULL, SETTINGS(SELECTION)},
    {&mi_format_gate_ascii, NULL, mi_gate_ascii_open, NULL, SETTINGS(&mi_setting_gate_mask, GATE)},
    {&mi_format_gate_root, NULL, mi_gate_root_open, NULL, SETTINGS(GATE)},
    {&mi_format_lmf, NULL, mi_lmf_open, NULL, SETTINGS(&mi_setting_coincidence_window, SIMULATION)},
};

static const MiPetFormat *find_format(const char *path, MiRecordLayout layout, GError **error) {
  g_autoptr(GError) unknown = NULL;
  const MiFormat *format = mi_format_recognise(path, NULL, &unknown);
  // List mode has no mark of its own, so a layout is what vouches for a file of another name.
  gboolean vouched = layout >= MI_RECORD_PLAIN && layout <= MI_RECORD_DOI_TOF_RANDOMS;
  if (vouched && (!format || format == &mi_format_gate_ascii || format == &mi_format_inveon))
    return formats;
  if (!format) {
    g_propagate_error(error, g_steal_pointer(&unknown));
    return NULL;
  }
  for (gsize i = 0; i < G_N_ELEMENTS(formats); i++)
    if (formats[i].format == format)
      return &formats[i];
  return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” holds no PET data; its format is: %s."), path,
                      _(format->title));
}

static gboolean is_binned(const MiPetFormat *format, const char *path) {
  return format->is_binned ? format->is_binned(path) : format->binned;
}

gboolean mi_pet_file_has_events(const char *path) {
  const MiPetFormat *format = find_format(path, MI_RECORD_AUTO, NULL);
  return format && !is_binned(format, path);
}

void mi_pet_file_list_settings(const char *path, GPtrArray *list) {
  const MiPetFormat *format = find_format(path, MI_RECORD_AUTO, NULL);
  format = format ? format : find_format(path, MI_RECORD_PLAIN, NULL);
  if (format && format->settings)
    mi_setting_list_add(list, format->settings);
}

const MiPetFormat *mi_pet_source_init(MiPetSource *source, const char *path,
                                      const MiPetReadOptions *options, const MiTask *task,
                                      GError **error) {
  MiPetReadOptions given = options ? *options : (MiPetReadOptions){0};
  *source = (MiPetSource){
      .path = g_strdup(path),
      .scanner = given.scanner ? mi_scanner_ref(given.scanner) : NULL,
      .settings = given.settings ? mi_settings_copy(given.settings) : mi_settings_new(),
      .counts_only = given.counts_only,
      .task = task,
  };
  if (given.record_layout)
    mi_settings_set(source->settings, mi_setting_record_layout.key, given.record_layout);
  for (const MiSetting *const *setting = mi_pet_read_settings; *setting; setting++) {
    const char *text = mi_settings_lookup(source->settings, (*setting)->key);
    if (text && !mi_setting_check(*setting, text, error))
      return NULL;
  }
  source->layout = mi_settings_choice(source->settings, &mi_setting_record_layout);
  return find_format(path, source->layout, error);
}

void mi_pet_source_clear(MiPetSource *source) {
  g_free(source->path);
  g_clear_pointer(&source->scanner, mi_scanner_unref);
  g_clear_pointer(&source->settings, mi_settings_free);
}

static gboolean read_stream(MiPetData *data, const char *path, const MiPetReadOptions *options,
                            const MiTask *task, GError **error) {
  g_autoptr(MiPetStream) stream = mi_pet_stream_open(path, options, task, error);
  if (!stream)
    return FALSE;
  MiScanner *own = ((MiPetFeed *)stream)->own_scanner;
  data->scanner = own ? mi_scanner_ref(own) : NULL;
  data->half_life = stream->half_life;
  data->layout = stream->layout ? *stream->layout : (MiSinogramLayout){0};
  return (data->events = mi_pet_stream_events(stream, task, error)) != NULL;
}

MiPetData *mi_pet_data_read(const char *path, const MiPetReadOptions *options, const MiTask *task,
                            GError **error) {
  g_auto(MiPetSource) source = {0};
  g_autoptr(MiPetData) data = g_new0(MiPetData, 1);
  const MiPetFormat *format = mi_pet_source_init(&source, path, options, task, error);
  if (!format)
    return NULL;
  gboolean done =
      format->open && !is_binned(format, path)
          ? read_stream(data, path, options, task, error)
          : format->read(data, &source, error) &&
                (!source.scanner || mi_pet_data_check_fit(data, source.scanner, path, error));
  mi_error_name_file(error, path);
  return done ? g_steal_pointer(&data) : NULL;
}

void mi_pet_data_free(MiPetData *data) {
  g_clear_pointer(&data->histogram, mi_histogram_unref);
  g_clear_pointer(&data->events, mi_events_unref);
  g_clear_pointer(&data->scanner, mi_scanner_unref);
  for (int part = 0; part < MI_N_PARTS; part++)
    g_clear_pointer(mi_pet_data_part(data, part), mi_sinogram_unref);
  g_free(data);
}

gboolean mi_pet_data_check_fit(const MiPetData *data, const MiScanner *scanner, const char *path,
                               GError **error) {
  const MiScanner *own = data->scanner;
  if (own && (own->layout.per_ring != scanner->layout.per_ring ||
              own->layout.rings != scanner->layout.rings))
    return mi_fail(
        error, MI_ERROR_MISMATCH,
        _("“%s” is from the scanner “%s”, with %d rings of %d positions, but “%s” has %d "
          "rings of %d."),
        path, own->name, own->layout.rings, own->layout.per_ring, scanner->name,
        scanner->layout.rings, scanner->layout.per_ring);
  g_autofree char *quoted = g_strdup_printf("“%s”", path);
  if (data->sinogram)
    return mi_sinogram_layout_check_fit(&data->sinogram->layout, scanner, quoted, error);
  if (data->histogram)
    return mi_histogram_check_fit(data->histogram, scanner, path, error);
  return !data->events || mi_events_check_fit(data->events, scanner, path, error);
}

static void describe_histogram(const MiHistogram *histogram, MiFacts *facts) {
  const gsize *shape = histogram->shape;
  mi_facts_say(facts, _("Bins"), _("%zu ring pairs × %zu views × %zu radial"), shape[0], shape[1],
               shape[2]);
  mi_facts_put(
      facts, "shape",
      mi_json_numbers((double[]){(double)shape[0], (double)shape[1], (double)shape[2]}, 3));
}

static void describe_sinograms(MiPetData data, MiFacts *facts) {
  const MiSinogramLayout *layout = &data.sinogram->layout;
  g_autofree char *text = mi_sinogram_layout_describe(layout);
  mi_facts_add_text(facts, "bins", _("Bins"), text);
  mi_facts_put(facts, "shape",
               json_pack("[iii]", mi_sinogram_n_planes(layout), mi_sinogram_n_views(layout),
                         layout->radial_bins));
  mi_facts_put(facts, "span", json_integer(layout->span));
  mi_facts_put(facts, "tof_bins", json_integer(layout->tof_bins));
  mi_facts_put(facts, "arc_corrected", json_boolean(layout->bin_size > 0));
  mi_facts_add_number(facts, "segments", _("Segments"), mi_sinogram_n_segments(layout), NULL);
  mi_facts_add_number(facts, "max_ring_difference", _("Maximum ring difference"),
                      layout->max_ring_difference, NULL);
  for (int part = MI_PART_DELAYEDS; part < MI_N_PARTS; part++)
    if (*mi_pet_data_part(&data, part))
      mi_facts_add_number(facts, mi_pet_parts[part].name, _(mi_pet_parts[part].label),
                          mi_sinogram_total(*mi_pet_data_part(&data, part)), NULL);
  if (data.sinogram->duration > 0)
    mi_facts_add_number(facts, "duration", _("Duration"), data.sinogram->duration, "s");
}

static void describe_events(const MiEvents *events, MiFacts *facts) {
  MiPetStream stream = {
      .fields = mi_events_fields(events),
      .has_delayeds = events->delayeds != NULL,
      .duration = events->duration,
  };
  g_autofree MiPetSurvey *survey = g_new0(MiPetSurvey, 1);
  survey->stream = &stream;
  mi_pet_survey_count(survey, events);
  mi_pet_survey_describe(survey, facts);
}

void mi_pet_data_describe(const MiPetData *data, MiFacts *facts) {
  if (data->scanner)
    mi_facts_add_text(facts, "scanner", _("Scanner"), data->scanner->name);
  if (data->sinogram)
    describe_sinograms(*data, facts);
  else if (data->histogram)
    describe_histogram(data->histogram, facts);
  else
    describe_events(data->events, facts);
}

static void describe_counts(const float *values, guint rank, const gsize *shape, gsize count,
                            MiFacts *facts) {
  mi_facts_add_values(facts, values, rank, shape);
  if (json_number_value(json_object_get(facts->json, "min")) >= 0)
    return;
  gsize negative = 0, first = 0;
  for (gsize i = 0; i < count; i++)
    if (values[i] < 0 && negative++ == 0)
      first = i;
  mi_facts_add_number(facts, "negative", _("Negative"), (double)negative, NULL);
  mi_facts_add_place(facts, "first_negative", _("The first negative"), first, rank, shape);
}

gboolean mi_pet_file_describe(const char *path, MiFacts *facts, const MiTask *task,
                              GError **error) {
  if (mi_pet_file_has_events(path)) {
    g_autoptr(MiPetSurvey) survey =
        mi_pet_survey(path, &(MiPetReadOptions){.counts_only = TRUE}, task, error);
    if (survey)
      mi_pet_survey_describe(survey, facts);
    return survey != NULL;
  }
  g_autoptr(MiPetData) data = mi_pet_data_read(path, NULL, task, error);
  if (!data)
    return FALSE;
  mi_pet_data_describe(data, facts);
  if (data->histogram)
    describe_counts(data->histogram->values, 3, data->histogram->shape, data->histogram->count,
                    facts);
  const MiSinogram *sinogram = data->sinogram;
  if (sinogram)
    describe_counts(sinogram->values, 4,
                    (gsize[]){sinogram->layout.tof_bins, sinogram->n_planes, sinogram->n_views,
                              sinogram->layout.radial_bins},
                    sinogram->count, facts);
  return TRUE;
}
