#include "io/npy.h"
#include "io/pet/data-formats.h"

const MiSetting mi_setting_record_layout = {
    .key = "record-layout",
    .label = N_("Record layout"),
    .help = N_("The fields of each event, for files that do not name them"),
    .kind = MI_SETTING_CHOICE,
    .fallback = "auto",
    .choices =
        (const MiChoice[]){
            {"auto", N_("From the content")},
            {"plain", N_("Detectors only")},
            {"tof", N_("Time of flight")},
            {"randoms", N_("Randoms")},
            {"tof-randoms", N_("Time of flight, randoms")},
            {"doi", N_("Depths")},
            {"doi-tof", N_("Depths, time of flight")},
            {"doi-randoms", N_("Depths, randoms")},
            {"doi-tof-randoms", N_("Depths, time of flight, randoms")},
            {"cartesian", N_("x, y, z, t twice")},
            {"cylindrical", N_("r, φ, z, t twice")},
            {NULL},
        },
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

static const struct {
  const MiFormat *format;
  MiPetReader *read;
} readers[] = {
    {&mi_format_his, mi_his_read},
    {&mi_format_shis, mi_shis_read},
    {&mi_format_lmdat, mi_lmdat_read},
    {&mi_format_npy, mi_pet_npy_read},
    {&mi_format_petlink, mi_petlink_read},
    {&mi_format_petlink_header, mi_petlink_header_read},
    {&mi_format_event_csv, mi_event_csv_read},
    {&mi_format_event_hdf5, mi_event_hdf5_read},
    {&mi_format_npz, mi_npz_read},
};

static MiPetReader *find_reader(const char *path, MiRecordLayout layout, GError **error) {
  g_autoptr(GError) unknown = NULL;
  const MiFormat *format = mi_format_recognise(path, NULL, &unknown);
  // List mode has no mark of its own, so a layout is what vouches for a file of another name.
  if (!format && layout >= MI_RECORD_PLAIN && layout <= MI_RECORD_DOI_TOF_RANDOMS)
    return mi_lmdat_read;
  if (!format) {
    g_propagate_error(error, g_steal_pointer(&unknown));
    return NULL;
  }
  for (gsize i = 0; i < G_N_ELEMENTS(readers); i++)
    if (readers[i].format == format)
      return readers[i].read;
  return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” holds no PET data; its format is: %s."), path,
                      _(format->title));
}

static gboolean parse_layout(MiRecordLayout *layout, const char *name, GError **error) {
  const MiSetting *setting = &mi_setting_record_layout;
  g_autoptr(MiSettings) settings = mi_settings_new();
  mi_settings_set(settings, setting->key, name);
  *layout = mi_settings_choice(settings, setting);
  return !name || mi_setting_check(setting, name, error);
}

MiPetData *mi_pet_data_read(const char *path, const MiPetReadOptions *options, const MiTask *task,
                            GError **error) {
  MiPetSource source = {.path = path, .scanner = options ? options->scanner : NULL, .task = task};
  if (!parse_layout(&source.layout, options ? options->record_layout : NULL, error))
    return NULL;
  MiPetReader *read = find_reader(path, source.layout, error);
  g_autoptr(MiPetData) data = g_new0(MiPetData, 1);
  if (!read || !read(data, &source, error) ||
      (source.scanner && !mi_pet_data_check_fit(data, source.scanner, path, error)))
    return NULL;
  return g_steal_pointer(&data);
}

void mi_pet_data_free(MiPetData *data) {
  g_clear_pointer(&data->histogram, mi_histogram_unref);
  g_clear_pointer(&data->events, mi_events_unref);
  g_clear_pointer(&data->scanner, mi_scanner_unref);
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
  return data->histogram ? mi_histogram_check_fit(data->histogram, scanner, path, error)
                         : mi_events_check_fit(data->events, scanner, path, error);
}

static void describe_histogram(const MiHistogram *histogram, MiFacts *facts) {
  const gsize *shape = histogram->shape;
  mi_facts_say(facts, _("Bins"), _("%zu ring pairs × %zu views × %zu radial"), shape[0], shape[1],
               shape[2]);
  mi_facts_put(
      facts, "shape",
      mi_json_numbers((double[]){(double)shape[0], (double)shape[1], (double)shape[2]}, 3));
}

static void add_switch(MiFacts *facts, const char *key, const char *label, gboolean on) {
  if (on)
    mi_facts_say(facts, label, "%s", _("yes"));
  mi_facts_put(facts, key, json_boolean(on));
}

static void describe_events(const MiEvents *events, MiFacts *facts) {
  if (events->weights) {
    mi_facts_add_number(facts, "records", _("Records"), (double)events->count, NULL);
    mi_facts_add_number(facts, "sum", _("Sum"), mi_events_total(events), NULL);
    return;
  }
  mi_facts_add_number(facts, "prompts", _("Prompts"), (double)events->count, NULL);
  mi_facts_put(facts, "events", mi_json_number((double)events->count));
  if (events->delayeds)
    mi_facts_add_number(facts, "delayeds", _("Delayeds"), (double)events->delayeds->count, NULL);
  if (events->duration > 0)
    mi_facts_add_number(facts, "duration", _("Duration"), events->duration, "s");
  add_switch(facts, "coordinates", _("Free coordinates"), events->ends != NULL);
  add_switch(facts, "tof", _("Time of flight"), events->tof != NULL);
  add_switch(facts, "background", _("Background per event"), events->background != NULL);
  add_switch(facts, "depths", _("Depth of interaction"), events->depths != NULL);
}

void mi_pet_data_describe(const MiPetData *data, MiFacts *facts) {
  if (data->scanner)
    mi_facts_add_text(facts, "scanner", _("Scanner"), data->scanner->name);
  if (data->histogram)
    describe_histogram(data->histogram, facts);
  else
    describe_events(data->events, facts);
}

gboolean mi_pet_file_describe(const char *path, MiFacts *facts, const MiTask *task,
                              GError **error) {
  g_autoptr(MiPetData) data = mi_pet_data_read(path, NULL, task, error);
  if (!data)
    return FALSE;
  mi_pet_data_describe(data, facts);
  if (data->histogram)
    mi_facts_add_statistics(facts, data->histogram->values, data->histogram->count);
  return TRUE;
}
