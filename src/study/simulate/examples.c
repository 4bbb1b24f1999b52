// The studies that the simulator starts from. They need no files.
#include "simulate/shapes.h"
#include "study/simulate/simulation.h"

static gboolean start_pet(const char *folder, MiSettings *settings, const MiTask *task,
                          GError **error) {
  mi_settings_set(settings, mi_setting_modality.key, "pet");
  mi_settings_set(settings, mi_setting_phantom.key, "nema");
  mi_settings_set(settings, mi_setting_shapes.key, "sphere -75,20,0,8,3");
  return TRUE;
}

static gboolean start_ct(const char *folder, MiSettings *settings, const MiTask *task,
                         GError **error) {
  mi_settings_set(settings, mi_setting_modality.key, "ct");
  mi_settings_set(settings, mi_setting_phantom.key, "shepp-logan");
  mi_settings_set(settings, mi_setting_shapes.key, "sphere 30,-40,0,6,0.6");
  return TRUE;
}

const MiExample mi_simulation_examples[] = {
    {"simulate-pet", N_("Simulate PET"), N_("Choose a phantom, drag sources, change the counts"),
     start_pet, "simulation"},
    {"simulate-ct", N_("Simulate CT"), N_("Choose a phantom, drag shapes, change the views"),
     start_ct, "simulation"},
    {NULL},
};
