// The attenuation map: as given, from a CT, or from blank and transmission scans.
#include "pet/corrections/attenuation.h"
#include "study/pet/load.h"

#include <math.h>
#include <string.h>

// Tungsten has 0.26 /mm at 511 keV.
#define DENSEST_PER_MM 0.5
// Only a CT has values this low: its air.
#define HOUNSFIELD_MARK (-500)

static void find_range(const MiImage *image, float *least, float *greatest) {
  *least = *greatest = 0;
  for (gsize i = 0; i < mi_grid_count(&image->grid); i++) {
    *least = MIN(*least, image->values[i]);
    *greatest = MAX(*greatest, image->values[i]);
  }
}

static gboolean check_range(const MiPetLoad *load, const MiImage *image, const char *path,
                            GError **error) {
  float least = 0, greatest = 0;
  find_range(image, &least, &greatest);
  gboolean is_ct = least < HOUNSFIELD_MARK || g_strcmp0(image->unit, "HU") == 0;
  mi_scan_suggest(&load->scan->parent, &mi_pet_attenuation_unit,
                  is_ct                                 ? "hu"
                  : g_strcmp0(image->unit, "1/mm") == 0 ? "1/mm"
                                                        : "1/cm");
  MiMapUnit unit = mi_settings_choice(load->settings, &mi_pet_attenuation_unit);
  load->scan->attenuation_per_mm = unit == MI_MAP_PER_MM ? 1 : 0.1;
  if (unit == MI_MAP_HOUNSFIELD && least >= HOUNSFIELD_MARK)
    mi_task_note(load->task,
                 _("“%s” is taken to be in Hounsfield units, but holds no air (−1000 HU)."), path);
  if (unit != MI_MAP_HOUNSFIELD &&
      (greatest * load->scan->attenuation_per_mm > DENSEST_PER_MM || -least > greatest))
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("“%s” runs from %g to %g, which is no attenuation map in %s; water has 0.096 "
                     "/cm. A CT must be in Hounsfield units, with air at −1000."),
                   path, least, greatest,
                   mi_settings_text(load->settings, &mi_pet_attenuation_unit));
  return TRUE;
}

typedef struct {
  const MiImage *ct;
  double kvp, water, voxel;
} Conversion;

static gpointer convert_ct(const char *path, gconstpointer context, const MiTask *task,
                           GError **error) {
  const Conversion *job = context;
  return mi_attenuation_from_ct(job->ct, job->kvp, job->water, job->voxel, error);
}

static MiImage *from_ct(const MiPetLoad *load, const MiImage *ct, const char *path,
                        MiPhrase **method, GError **error) {
  static const MiCacheKind kind = {"CT at 511 keV", convert_ct, (gpointer(*)(gpointer))mi_image_ref,
                                   (GDestroyNotify)mi_image_unref};
  const MiScan *scan = &load->scan->parent;
  Conversion job = {ct, mi_settings_number(load->settings, &mi_pet_ct_kvp),
                    mi_settings_number(load->settings, &mi_pet_ct_water),
                    scan->has_grid ? scan->grid.voxel[MI_X] : 0};
  const double *centre = ct->grid.centre;
  g_autofree char *variant =
      g_strdup_printf("%a %a %a %a %a %a %a", job.kvp, job.water, job.voxel, ct->grid.voxel[MI_Z],
                      centre[MI_X], centre[MI_Y], centre[MI_Z]);
  *method = mi_phrase_new(N_("from a CT at %g kV"), job.kvp);
  return mi_cache_get(load->cache, &kind, path, variant, &job, load->task, error);
}

static MiImage *read_map(const MiPetLoad *load, const char *path, MiPhrase **method,
                         GError **error) {
  const MiScan *scan = &load->scan->parent;
  g_autoptr(MiImage) image = mi_study_read_image(path, scan->has_grid ? &scan->grid : NULL,
                                                 load->cache, load->task, error);
  if (!image || !check_range(load, image, path, error))
    return NULL;
  if (mi_settings_choice(load->settings, &mi_pet_attenuation_unit) == MI_MAP_HOUNSFIELD)
    return from_ct(load, image, path, method, error);
  *method = mi_phrase_new(N_("from a map"));
  return g_steal_pointer(&image);
}

static gboolean is_at_122_kev(const MiSettings *settings) {
  return g_str_equal(mi_settings_text(settings, &mi_pet_transmission_energy), "122");
}

static gpointer reconstruct_map(const char *path, gconstpointer context, const MiTask *task,
                                GError **error) {
  const MiPetLoad *load = context;
  g_auto(MiPetCounts) blank = {0};
  g_auto(MiPetCounts) transmission = {0};
  if (!mi_pet_load_counts(&blank, load, mi_settings_path(load->settings, &mi_pet_blank), error) ||
      !mi_pet_load_counts(&transmission, load, path, error))
    return NULL;
  MiImage *map = mi_attenuation_from_transmission(blank.prompts, transmission.prompts,
                                                  load->scan->binning, task, error);
  for (gsize i = 0, count = map && is_at_122_kev(load->settings) ? mi_grid_count(&map->grid) : 0;
       i < count; i++)
    map->values[i] = (float)mi_attenuation_of_122_kev(map->values[i]);
  return map;
}

static MiImage *from_transmission(const MiPetLoad *load, const char *path, MiPhrase **method,
                                  GError **error) {
  static const MiCacheKind kind = {"transmission map", reconstruct_map,
                                   (gpointer(*)(gpointer))mi_image_ref,
                                   (GDestroyNotify)mi_image_unref};
  load->scan->attenuation_per_mm = 0.1;
  *method = mi_phrase_new(N_("from a transmission scan at %s keV"),
                          mi_settings_text(load->settings, &mi_pet_transmission_energy));
  return mi_pet_load_cached(
      load, &kind, path,
      (const MiSetting *const[]){&mi_pet_blank, &mi_pet_transmission_energy, NULL}, error);
}

// A CT comes in the coordinates of its own table, which may be far from the PET scanner's.
static void suggest_shift(const MiPetLoad *load, const MiGrid *map) {
  MiScan *scan = &load->scan->parent;
  if (mi_pet_is_given(load->settings, &mi_pet_attenuation_shift))
    return;
  double shift[3] = {0, 0, 0};
  gboolean apart = FALSE;
  for (int axis = 0; scan->has_grid && axis < 3; axis++) {
    shift[axis] = round(10 * (scan->grid.centre[axis] - map->centre[axis])) / 10;
    apart |= 2 * fabs(shift[axis]) > mi_grid_extent(map, axis) + mi_grid_extent(&scan->grid, axis);
  }
  gboolean misplaced = apart && fabs(map->centre[MI_Z]) > mi_grid_extent(map, MI_Z) / 2;
  mi_settings_set_numbers(load->settings, &mi_pet_attenuation_shift,
                          misplaced ? shift : (double[]){0, 0, 0});
  if (misplaced)
    mi_task_note(load->task, _("The attenuation map lies outside the image, and is moved to its "
                               "centre. Match it to the object with --attenuation-shift."));
}

static MiImage *moved(MiImage *map, const double shift[3], GError **error) {
  MiGrid grid = map->grid;
  for (int axis = 0; axis < 3; axis++)
    grid.centre[axis] += shift[axis];
  if (mi_grid_equal(&grid, &map->grid))
    return mi_image_ref(map);
  MiImage *copy = mi_image_new(&grid, error);
  if (copy) {
    memcpy(copy->values, map->values, mi_grid_count(&grid) * sizeof(float));
    copy->unit = g_strdup(map->unit);
  }
  return copy;
}

gboolean mi_pet_load_attenuation(const MiPetLoad *load, GError **error) {
  MiPetScan *scan = load->scan;
  const char *path = mi_settings_path(load->settings, &mi_pet_attenuation);
  const char *transmission = mi_settings_path(load->settings, &mi_pet_transmission);
  gboolean has_blank = mi_pet_is_given(load->settings, &mi_pet_blank);
  if (!path && has_blank != (transmission != NULL))
    mi_pet_load_lacks(load, _("Attenuation from a transmission scan needs both that scan and the "
                              "blank one (--transmission, --blank)."));
  if (!has_blank || !scan->binning)
    transmission = NULL;
  // A simulation may have left its own map.
  g_autoptr(MiImage) simulated = g_steal_pointer(&scan->attenuation);
  if (!path && !transmission && !simulated)
    return TRUE;
  g_autoptr(MiPhrase) method = path || transmission ? NULL : mi_phrase_new(N_("from the phantom"));
  g_autoptr(MiImage) map = path           ? read_map(load, path, &method, error)
                           : transmission ? from_transmission(load, transmission, &method, error)
                                          : mi_image_ref(simulated);
  if (!map)
    return FALSE;
  suggest_shift(load, &map->grid);
  double shift[3] = {0, 0, 0};
  mi_settings_numbers(load->settings, &mi_pet_attenuation_shift, shift);
  if (!mi_pet_is_given(load->settings, &mi_pet_acf))
    mi_pet_record_correction(load, "attenuation", _("Attenuation"),
                             scan->precorrected & MI_CORRECT_ATTENUATION, g_steal_pointer(&method));
  return (scan->attenuation = moved(map, shift, error)) != NULL;
}
