#include "study/pet/example.h"
#include "study/pet/load.h"
#include "study/pet/work.h"

void mi_pet_load_lacks(const MiPetLoad *load, const char *sentence) {
  if (!load->scan->parent.missing)
    load->scan->parent.missing = g_strdup(sentence);
}

static gboolean load_scan(MiScan *parent, MiCache *cache, const MiTask *task, GError **error) {
  MiPetScan *scan = (MiPetScan *)parent;
  MiPetLoad load = {scan, parent->settings, cache, task};
  scan->compat = mi_settings_choice(parent->settings, &mi_pet_compat) > 0;
  mi_facts_put(parent->facts, "corrections", json_array());
  if (!mi_pet_load_data(&load, error))
    return FALSE;
  mi_pet_load_span(&load);
  if (!mi_pet_load_frames(&load, error) || !mi_pet_load_sinogram(&load, error) ||
      !mi_pet_load_tof(&load, error) || !mi_pet_load_grid(&load, error) ||
      !mi_pet_load_corrections(&load, error) || !mi_pet_load_scale(&load, error))
    return FALSE;
  mi_pet_load_method(&load);
  return TRUE;
}

#define MEMBER(name, type) \
  { offsetof(MiPetScan, name), (gpointer(*)(gpointer))type##_ref, (GDestroyNotify)type##_unref }

// Everything that a scan holds a reference to.
static const struct {
  gsize offset;
  gpointer (*ref)(gpointer value);
  GDestroyNotify unref;
} members[] = {
    MEMBER(scanner, mi_scanner),
    MEMBER(binning, mi_binning),
    MEMBER(file, mi_pet_file),
    MEMBER(histogram, mi_histogram),
    MEMBER(tof_histogram, mi_array),
    MEMBER(events, mi_events),
    MEMBER(line_values, mi_array),
    MEMBER(sinogram, mi_sinogram),
    MEMBER(map, mi_sinogram_map),
    MEMBER(tof_bins, mi_array),
    MEMBER(tof_fwhms, mi_array),
    MEMBER(tof_offsets, mi_array),
    MEMBER(attenuation, mi_image),
    MEMBER(acf.lines, mi_line_values),
    MEMBER(acf.listed, mi_array),
    MEMBER(normalisation.lines, mi_line_values),
    MEMBER(normalisation.listed, mi_array),
    MEMBER(randoms.lines, mi_line_values),
    MEMBER(randoms.listed, mi_array),
    MEMBER(scatter.lines, mi_line_values),
    MEMBER(scatter.listed, mi_array),
    MEMBER(tails, mi_line_values),
    MEMBER(psf, mi_psf),
    MEMBER(sensitivity, mi_image),
    MEMBER(kept, g_array),
};

static void clear_scan(MiScan *scan) {
  for (gsize i = 0; i < G_N_ELEMENTS(members); i++)
    if (G_STRUCT_MEMBER(gpointer, scan, members[i].offset))
      members[i].unref(G_STRUCT_MEMBER(gpointer, scan, members[i].offset));
}

MiPetScan *mi_pet_scan_derive(const MiPetScan *scan) {
  const MiScan *from = &scan->parent;
  MiPetScan *copy = (MiPetScan *)mi_scan_new(from->modality, from->settings);
  MiScan own = copy->parent;
  own.has_grid = from->has_grid;
  own.grid = from->grid;
  own.unit = from->unit;
  own.memory = from->memory;
  own.device_memory = from->device_memory;
  own.initial = from->initial ? mi_image_ref(from->initial) : NULL;
  own.anatomy = from->anatomy ? mi_image_ref(from->anatomy) : NULL;
  *copy = *scan;
  copy->parent = own;
  for (gsize i = 0; i < G_N_ELEMENTS(members); i++)
    if (G_STRUCT_MEMBER(gpointer, copy, members[i].offset))
      members[i].ref(G_STRUCT_MEMBER(gpointer, copy, members[i].offset));
  return copy;
}

const MiModality mi_modality_pet = {
    .choice = {"pet", N_("PET")},
    .noise = MI_NOISE_POISSON,
    .scan_size = sizeof(MiPetScan),
    .examples = mi_pet_examples,
    .list_settings = mi_pet_list_settings,
    .setting_for_file = mi_pet_setting_for_file,
    .load = load_scan,
    .clear = clear_scan,
    .frame = mi_pet_frame,
    .prepare = mi_pet_prepare,
    .project = mi_pet_project,
    .backproject = mi_pet_backproject,
    .system = mi_pet_system,
    .convert = mi_pet_convert,
};
