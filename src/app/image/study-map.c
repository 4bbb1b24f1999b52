#include "app/image/study-map.h"

#include "app/image/scan-settings.h"
#include "study/pet/scan.h"

#include <math.h>

#define KEY "attenuation-shift"

MiImage *mi_study_map_image(MiDocument *document) {
  const MiPetScan *scan = mi_pet_scan(mi_document_get_scan(document));
  return scan ? scan->attenuation : NULL;
}

gboolean mi_study_map_is_movable(MiDocument *document) {
  return mi_study_map_image(document) && mi_offered_setting(document, KEY);
}

static void get_loaded_shift(MiDocument *document, double shift[3]) {
  const MiSetting *setting = mi_offered_setting(document, KEY);
  shift[MI_X] = shift[MI_Y] = shift[MI_Z] = 0;
  if (setting)
    mi_settings_numbers(mi_document_get_scan(document)->settings, setting, shift);
}

void mi_study_map_get_shift(MiDocument *document, double shift[3]) {
  const MiSetting *setting = mi_offered_setting(document, KEY);
  const MiSettings *chosen = mi_document_get_settings(document);
  get_loaded_shift(document, shift);
  if (setting && mi_settings_lookup(chosen, KEY))
    mi_settings_numbers(chosen, setting, shift);
}

void mi_study_map_set_shift(MiDocument *document, const double shift[3]) {
  mi_set_dragged_numbers(document, KEY, shift, 3);
}

MiVolume *mi_study_map_place(MiDocument *document, const double shift[3]) {
  const MiPetScan *scan = mi_pet_scan(mi_document_get_scan(document));
  MiGrid grid = scan->attenuation->grid;
  double loaded[3];
  get_loaded_shift(document, loaded);
  for (int axis = 0; axis < 3; axis++)
    grid.centre[axis] += shift[axis] - loaded[axis];
  const char *unit = scan->attenuation_per_mm == 1                 ? "1/mm"
                     : fabs(scan->attenuation_per_mm - 0.1) < 1e-9 ? "1/cm"
                                                                   : NULL;
  return mi_volume_new(&grid, unit, scan->attenuation, NULL, 0);
}
