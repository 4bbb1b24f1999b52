#include "base/memory.h"
#include "ct/preprocess.h"
#include "study/ct/parts.h"

#include <math.h>

// Projections that would take more of the computer's memory are binned, unless the user chooses.
#define MEMORY_SHARE 0.25

static gpointer make_file(const char *path, gconstpointer datasets, const MiTask *task,
                          GError **error) {
  return mi_ct_file_read(path, datasets, task, error);
}

static gpointer make_survey(const char *path, gconstpointer frames, const MiTask *task,
                            GError **error) {
  MiSurvey survey;
  return mi_frames_survey(frames, &survey, error) ? g_atomic_rc_box_dup(sizeof survey, &survey)
                                                  : NULL;
}

static const MiCacheKind cached_file = {"ct-file", make_file, (gpointer(*)(gpointer))mi_ct_file_ref,
                                        (GDestroyNotify)mi_ct_file_unref};
static const MiCacheKind cached_survey = {"ct-survey", make_survey, g_atomic_rc_box_acquire,
                                          g_atomic_rc_box_release};

static const MiSetting *const dataset_settings[MI_N_DATASETS] = {
    &mi_ct_setting_dataset, &mi_ct_setting_angle_dataset, &mi_ct_setting_key_dataset};

static gboolean read_file(MiCtLoad *load, const MiSetting *setting, MiCtFile **file,
                          GError **error) {
  const char *path = mi_settings_path(load->settings, setting), *datasets[MI_N_DATASETS];
  for (int i = 0; i < MI_N_DATASETS; i++)
    datasets[i] = mi_settings_text(load->settings, dataset_settings[i]);
  return !path || (*file = mi_cache_get(load->cache, &cached_file, path, load->data_variant->str,
                                        datasets, load->task, error));
}

static void add_to_variant(MiCtLoad *load, const MiSetting *setting) {
  const char *text = mi_settings_text(load->settings, setting);
  g_autofree char *stamp = text && setting->kind == MI_SETTING_FILE ? mi_cache_stamp(text) : NULL;
  g_string_append_printf(load->data_variant, "%s %s\n", text ? text : "", stamp ? stamp : "");
}

static void choose_values(MiCtLoad *load) {
  MiCtScan *scan = load->scan;
  const MiCtFile *file = scan->data;
  const MiSettings *settings = load->settings;
  MiElement element = file->projections->element;
  gboolean is_real = element == MI_FLOAT32 || element == MI_FLOAT64;
  scan->has_flat = file->flats || mi_settings_text(settings, &mi_ct_setting_flat);
  gboolean intensities = file->values == MI_VALUES_UNKNOWN ? !is_real || load->survey.bright_border
                                                           : file->values == MI_VALUES_INTENSITIES;
  intensities |= scan->has_flat || mi_settings_text(settings, &mi_ct_setting_air);
  if (!intensities && load->survey.bright_border &&
      !mi_settings_text(settings, &mi_ct_setting_values))
    mi_task_note(load->task,
                 _("“%s” is taken as line integrals, but is brightest at its border. If it holds "
                   "intensities, say so (--values intensities)."),
                 file->path);
  mi_scan_suggest(&scan->base, &mi_ct_setting_values,
                  intensities ? "intensities" : "line-integrals");
  scan->intensities = mi_settings_choice(settings, &mi_ct_setting_values) == MI_VALUES_INTENSITIES;
}

// The datasets in use, and under "choices" those that each setting could name.
static void offer_datasets(MiCtScan *scan) {
  const MiCtFile *file = scan->data;
  if (!file->datasets[MI_DATASET_IMAGES])
    return;
  json_t *choices = json_object();
  for (int i = 0; i < MI_N_DATASETS; i++) {
    if (file->datasets[i])
      mi_scan_suggest(&scan->base, dataset_settings[i], file->datasets[i]);
    const char *kind = i == MI_DATASET_IMAGES ? "stacks" : "lists";
    json_object_set(choices, dataset_settings[i]->key, json_object_get(file->facts->json, kind));
  }
  mi_facts_put(scan->base.facts, "choices", choices);
}

static gboolean survey_data(MiCtLoad *load, GError **error) {
  MiCtScan *scan = load->scan;
  const MiCtFile *file = scan->data;
  const MiFrames *frames = file->projections;
  MiSurvey *survey = mi_cache_get(load->cache, &cached_survey, file->path, load->data_variant->str,
                                  frames, load->task, error);
  if (!survey)
    return FALSE;
  load->survey = *survey;
  g_atomic_rc_box_release(survey);
  choose_values(load);
  offer_datasets(scan);

  double bytes = (double)mi_frames_pixels(frames) * frames->count * sizeof(float);
  int binning = (int)ceil(sqrt(bytes / (MEMORY_SHARE * (double)mi_physical_memory())));
  if (binning > 1 && !mi_settings_lookup(load->settings, mi_ct_setting_binning.key) &&
      !mi_settings_text(load->settings, &mi_ct_setting_crop)) {
    mi_scan_suggest_number(&scan->base, &mi_ct_setting_binning, MIN(binning, 64));
    mi_task_note(load->task, _("The projections are binned by %d to fit the memory (--binning)."),
                 MIN(binning, 64));
  }
  return TRUE;
}

gboolean mi_ct_load_files(MiCtLoad *load, GError **error) {
  MiCtScan *scan = load->scan;
  for (int i = 0; i < MI_N_DATASETS; i++)
    add_to_variant(load, dataset_settings[i]);
  g_autoptr(MiCtFile) data = NULL, geometry = NULL;
  if (!read_file(load, &mi_setting_data, &data, error) ||
      !read_file(load, &mi_ct_setting_geometry, &geometry, error))
    return FALSE;
  if (geometry && !geometry->cameras && !geometry->states_beam)
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("A geometry was expected in “%s”, such as matrices of 3 × 4 or 2 × 4 numbers, "
                     "but %d images of %d × %d pixels were found."),
                   geometry->path, geometry->projections->count, geometry->projections->columns,
                   geometry->projections->rows);
  if (data && data->cameras && geometry)
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("Projections were expected in “%s”, but a geometry was found."), data->path);
  if (geometry || data)
    scan->described = mi_ct_file_ref(geometry ? geometry : data);
  MiCtFile *holder = data ? data : geometry;
  if (holder && holder->projections)
    scan->data = mi_ct_file_ref(holder);
  return !scan->data || survey_data(load, error);
}

static gboolean read_field(const MiCtLoad *load, gboolean dark, MiArray **field, const MiTask *task,
                           GError **error) {
  const MiCtFile *file = load->scan->data;
  const char *path =
      mi_settings_path(load->settings, dark ? &mi_ct_setting_dark : &mi_ct_setting_flat);
  const MiFrames *own = dark ? file->darks : file->flats, *frames = file->projections;
  if (!load->scan->intensities || (!path && !own))
    return TRUE;
  *field = path ? mi_ct_read_field(path, dark, task, error) : mi_frames_mean(own, task, error);
  if (!*field)
    return FALSE;
  const gsize *shape = (*field)->shape;
  return (shape[0] == (gsize)frames->rows && shape[1] == (gsize)frames->columns) ||
         mi_fail(error, MI_ERROR_MISMATCH,
                 _("For the %s of “%s”, %d × %d pixels were expected, but %zu × %zu were found."),
                 dark ? _("dark field") : _("flat field"), path ? path : file->path,
                 frames->columns, frames->rows, shape[1], shape[0]);
}

typedef struct {
  MiArray *projections;
  gsize n_filled;
} Prepared;

static void clear_prepared(gpointer prepared) {
  mi_array_unref(((Prepared *)prepared)->projections);
}

static void release_prepared(gpointer prepared) {
  g_atomic_rc_box_release_full(prepared, clear_prepared);
}

static gpointer make_prepared(const char *path, gconstpointer context, const MiTask *task,
                              GError **error) {
  const MiCtLoad *load = context;
  const MiCtScan *scan = load->scan;
  g_autoptr(MiArray) flat = NULL, dark = NULL;
  if (!read_field(load, FALSE, &flat, task, error) || !read_field(load, TRUE, &dark, task, error))
    return NULL;
  MiPreprocessing steps = {
      .intensities = scan->intensities,
      .flat = flat,
      .dark = dark,
      .air = mi_settings_number(load->settings, &mi_ct_setting_air),
      .window = load->window,
      .transpose = scan->sideways,
      .ring_width = mi_settings_integer(load->settings, &mi_ct_setting_rings),
  };
  MiFrames *all = scan->data->projections;
  g_autoptr(GArray) views = g_array_new(FALSE, FALSE, sizeof(int));
  for (int view = 0; view < all->count; view += scan->view_step)
    g_array_append_val(views, view);
  g_autoptr(MiFrames) used = scan->view_step > 1 ? mi_frames_pick(all, views) : mi_frames_ref(all);
  Prepared prepared;
  prepared.projections = mi_preprocess(used, &steps, path, &prepared.n_filled, task, error);
  return prepared.projections ? g_atomic_rc_box_dup(sizeof prepared, &prepared) : NULL;
}

static const MiCacheKind cached_projections = {"ct-projections", make_prepared,
                                               g_atomic_rc_box_acquire, release_prepared};

static gboolean choose_air(MiCtLoad *load, GError **error) {
  MiCtScan *scan = load->scan;
  double stated = scan->described->air > 0 ? scan->described->air : scan->data->air;
  if (!mi_settings_text(load->settings, &mi_ct_setting_air)) {
    if (stated == 0 && !(load->survey.air > 0))
      return mi_fail(
          error, MI_ERROR_MISSING,
          _("The border of “%s” shows no air. Give a flat field (--flat) or an air level "
            "(--air), or say that it holds line integrals (--values line-integrals)."),
          scan->data->path);
    mi_scan_suggest_number(&scan->base, &mi_ct_setting_air, stated > 0 ? stated : load->survey.air);
  }
  mi_facts_add_number(scan->base.facts, "air", _("Air level"),
                      mi_settings_number(load->settings, &mi_ct_setting_air), NULL);
  return TRUE;
}

gboolean mi_ct_load_projections(MiCtLoad *load, GError **error) {
  MiCtScan *scan = load->scan;
  if (!scan->data)
    return TRUE;
  if (scan->intensities && !scan->has_flat && !choose_air(load, error))
    return FALSE;
  static const MiSetting *const steps[] = {
      &mi_ct_setting_values,  &mi_ct_setting_flat,      &mi_ct_setting_dark, &mi_ct_setting_air,
      &mi_ct_setting_binning, &mi_ct_setting_view_step, &mi_ct_setting_crop, &mi_ct_setting_rings};
  for (gsize i = 0; i < G_N_ELEMENTS(steps); i++)
    add_to_variant(load, steps[i]);
  g_string_append_printf(load->data_variant, "%d\n", scan->sideways);
  Prepared *prepared = mi_cache_get(load->cache, &cached_projections, scan->data->path,
                                    load->data_variant->str, load, load->task, error);
  if (!prepared)
    return FALSE;
  scan->projections = mi_array_ref(prepared->projections);
  if (prepared->n_filled > 0)
    mi_facts_add_number(scan->base.facts, "filled_values", _("Values filled in"),
                        (double)prepared->n_filled, NULL);
  release_prepared(prepared);
  return TRUE;
}
