#include "simulate/shapes.h"
#include "study/simulate/parts.h"

#include <math.h>

// The body of an image is wherever it exceeds this share of its greatest value.
#define BODY_THRESHOLD 0.02

void mi_simulation_depend_on(const MiSimulationLoad *load, const MiSetting *const *settings) {
  for (; *settings; settings++) {
    const char *path = mi_settings_path(load->scan->settings, *settings);
    g_autofree char *stamp = path ? mi_cache_stamp(path) : NULL;
    const char *text = path ? stamp : mi_settings_text(load->scan->settings, *settings);
    g_string_append_printf(load->recipe, "%s\n", text ? text : "");
  }
}

static MiImage *fill_with_water(const MiImage *activity, GError **error) {
  MiImage *body = mi_image_new(&activity->grid, error);
  gsize count = body ? mi_grid_count(&body->grid) : 0;
  float greatest = 0;
  for (gsize i = 0; i < count; i++)
    greatest = fmaxf(greatest, activity->values[i]);
  for (gsize i = 0; i < count; i++)
    body->values[i] = activity->values[i] > BODY_THRESHOLD * greatest ? MI_WATER_FOR_PET : 0;
  return body;
}

static gboolean read_object(const MiSimulationLoad *load, const char *path, MiMedium *object,
                            MiMedium *attenuation, GError **error) {
  if (!g_file_test(path, G_FILE_TEST_EXISTS)) {
    g_autoptr(GString) names = g_string_new("");
    for (const MiChoice *design = mi_design_choices; design->name; design++)
      g_string_append_printf(names, names->len > 0 ? ", %s" : "%s", design->name);
    return mi_fail(error, MI_ERROR_SETTING,
                   _("The phantom “%s” is no file, and none of the built-in ones: %s."), path,
                   names->str);
  }
  object->image = mi_study_open_image(path, load->scan->settings, load->cache, load->task, error);
  if (!object->image)
    return FALSE;
  if (!object->image->grid_known)
    mi_task_note(load->task, _("“%s” has no voxel size; 1 mm is assumed (--voxel)."), path);
  return !attenuation || (attenuation->image = fill_with_water(object->image, error));
}

MiMedium *mi_simulation_build_object(const MiSimulationLoad *load, MiField field,
                                     MiMedium *attenuation, GError **error) {
  const MiSettings *settings = load->scan->settings;
  g_autoptr(GArray) shapes = mi_shapes_parse(mi_settings_text(settings, &mi_setting_shapes), error);
  g_autoptr(MiMedium) object = mi_medium_new();
  const char *path = mi_settings_path(settings, &mi_setting_phantom);
  if (!shapes || (path && !read_object(load, path, object, attenuation, error)))
    return NULL;
  if (!path)
    mi_design_build(mi_settings_choice(settings, &mi_setting_phantom), field, object, attenuation);
  g_array_append_vals(object->solids, shapes->data, shapes->len);
  return g_steal_pointer(&object);
}

typedef struct {
  const MiSimulated *simulated;
  const MiScan *scan;
} Portrait;

static gpointer draw_truth(const char *path, gconstpointer context, const MiTask *task,
                           GError **error) {
  const Portrait *portrait = context;
  MiImage *truth = mi_medium_draw(portrait->simulated->object, &portrait->scan->grid,
                                  portrait->simulated->scale, error);
  if (truth)
    truth->unit = g_strdup(portrait->scan->unit);
  return truth;
}

gboolean mi_simulation_finish(const MiSimulationLoad *load, const MiSimulated *simulated,
                              GError **error) {
  static const MiCacheKind kind = {"truth", draw_truth, (gpointer(*)(gpointer))mi_image_ref,
                                   (GDestroyNotify)mi_image_unref};
  MiScan *scan = load->scan;
  if (!scan->modality->load(scan, load->cache, load->task, error))
    return FALSE;
  if (!scan->has_grid)
    return TRUE;
  mi_simulation_depend_on(
      load, (const MiSetting *[]){&mi_setting_size, &mi_setting_voxel, &mi_setting_centre, NULL});
  scan->truth = mi_cache_get(load->cache, &kind, NULL, load->recipe->str,
                             &(Portrait){simulated, scan}, load->task, error);
  return scan->truth != NULL;
}

gboolean mi_simulation_load(MiScan *scan, MiCache *cache, const MiTask *task, GError **error) {
  if (mi_settings_text(scan->settings, &mi_setting_data))
    return mi_fail(error, MI_ERROR_SETTING,
                   _("A study has either measured data (--data) or a phantom to simulate them from "
                     "(--phantom), not both."));
  g_autoptr(GString) recipe = g_string_new("");
  MiSimulationLoad load = {scan, cache, task, recipe};
  mi_simulation_depend_on(&load,
                          (const MiSetting *[]){&mi_setting_phantom, &mi_setting_shapes,
                                                &mi_setting_noiseless, &mi_setting_seed, NULL});
  // These place an image that has no geometry of its own.
  if (mi_settings_path(scan->settings, &mi_setting_phantom))
    mi_simulation_depend_on(&load,
                            (const MiSetting *[]){&mi_setting_grid, &mi_setting_size,
                                                  &mi_setting_voxel, &mi_setting_centre, NULL});
  mi_facts_add_text(scan->facts, "phantom", _("Simulated from"),
                    mi_settings_text(scan->settings, &mi_setting_phantom));
  return scan->modality == &mi_modality_pet ? mi_simulation_load_pet(&load, error)
                                            : mi_simulation_load_ct(&load, error);
}
