#include "study/inspect/shown.h"

// Planes are computed in batches, which bounds the memory and lets the user move on.
#define CELLS_PER_BATCH (1 << 22)

static const struct {
  const char *label, *help;
  int source; // an MiPetQuantity, or an MiEventLabel, or -1 for every event
  gboolean is_factor;
} kinds[MI_N_SHOWN] = {
    {N_("Prompts"), N_("The coincidences as they were measured."), MI_PET_PROMPTS},
    {N_("Delayeds"), N_("The coincidences of the delayed window, which are all random."), -1},
    {N_("Labelled trues"), N_("The prompts that the simulation knows to be true and unscattered."),
     MI_LABEL_TRUE},
    {N_("Labelled scatter"), N_("The prompts that the simulation knows to be scattered."),
     MI_LABEL_SCATTER},
    {N_("Labelled randoms"), N_("The prompts that the simulation knows to be random."),
     MI_LABEL_RANDOM},
    {N_("Attenuation factors"), N_("The share of the photon pairs that leave the body."),
     MI_PET_ATTENUATION, TRUE},
    {N_("Normalisation"), N_("The mean efficiency of each bin’s lines."), MI_PET_NORMALISATION,
     TRUE},
    {N_("Randoms estimate"), N_("The random coincidences that the study expects."), MI_PET_RANDOMS},
    {N_("Scatter estimate"), N_("The scattered coincidences that the study expects."),
     MI_PET_SCATTER},
    {N_("Corrected data"), N_("The prompts with every correction applied."), MI_PET_CORRECTED},
};

const char *mi_shown_label(MiShown shown) {
  return _(kinds[shown].label);
}

const char *mi_shown_help(MiShown shown) {
  return _(kinds[shown].help);
}

gboolean mi_scan_can_show(const MiPetScan *scan, MiShown shown) {
  if (shown == MI_SHOW_PROMPTS)
    return TRUE;
  if (!scan)
    return FALSE;
  if (shown == MI_SHOW_DELAYEDS)
    return mi_pet_scan_has_delayeds(scan);
  if (shown < MI_SHOW_ATTENUATION)
    return mi_pet_scan_has_labels(scan) &&
           (scan->events || scan->file->data->labelled[kinds[shown].source]);
  gboolean corrected = FALSE;
  for (MiShown term = MI_SHOW_ATTENUATION; term < MI_SHOW_CORRECTED; term++)
    corrected |= mi_pet_scan_has_quantity(scan, kinds[term].source);
  return corrected && mi_pet_scan_has_quantity(scan, kinds[shown].source);
}

gboolean mi_scan_needs_device_for(const MiPetScan *scan, MiShown shown) {
  return shown == MI_SHOW_PROMPTS ? !scan->sinogram : shown >= MI_SHOW_ATTENUATION;
}

MiSinogramLayout mi_scan_plane_layout(const MiPetScan *scan) {
  return scan->map ? scan->map->layout : mi_sinogram_layout_full(scan->scanner);
}

static gboolean add_quantity(MiPlane *picture, const MiPetScan *scan, MiShown shown,
                             MiSinogramMap *map, const GArray *planes, MiCompute *compute,
                             const MiTask *task, GError **error) {
  gsize batch = MAX(CELLS_PER_BATCH / map->n_cells, 1);
  float weight = kinds[shown].is_factor ? 1.0F / (float)planes->len : 1;
  for (gsize first = 0; first < planes->len; first += batch) {
    if (!mi_task_step(task, mi_shown_label(shown), (double)first / planes->len, error))
      return FALSE;
    gsize count = MIN(batch, planes->len - first);
    g_autofree float *values =
        mi_pet_scan_quantity(scan, kinds[shown].source, map, &g_array_index(planes, guint32, first),
                             count, compute, error);
    if (!values)
      return FALSE;
    for (gsize plane = 0; plane < count; plane++)
      for (gsize cell = 0; cell < map->n_cells; cell++)
        picture->values[cell] += weight * values[plane * map->n_cells + cell];
  }
  return TRUE;
}

static gboolean add_counted(MiPlane *picture, const MiPetScan *scan, MiShown shown,
                            const MiSinogramMap *map, const GArray *planes, const MiTask *task,
                            GError **error) {
  gboolean delayed = shown == MI_SHOW_DELAYEDS;
  if (shown != MI_SHOW_PROMPTS && scan->events) {
    mi_planes_add_events(picture, map, delayed ? scan->events->delayeds : scan->events,
                         kinds[shown].source, planes);
    return TRUE;
  }
  MiSinogram *sinogram = shown == MI_SHOW_PROMPTS ? scan->sinogram
                         : delayed                ? scan->file->data->delayeds
                                                  : scan->file->data->labelled[kinds[shown].source];
  MiSinogramLayout layout = map->layout;
  layout.tof_bins = sinogram->layout.tof_bins;
  layout.tof_bin_width = sinogram->layout.tof_bin_width;
  g_autoptr(MiPetData) formed = NULL;
  if (!mi_sinogram_layout_equal(&layout, &sinogram->layout)) {
    MiPetData data = {.scanner = scan->scanner, .sinogram = sinogram};
    if (!(formed = mi_pet_data_form_sinograms(&data, &layout, FALSE, task, error)))
      return FALSE;
  }
  mi_planes_add_sinogram(picture, formed ? formed->sinogram : sinogram, planes);
  return TRUE;
}

MiPlane *mi_scan_cut_planes(const MiPetScan *scan, MiShown shown, MiRings rings, MiCompute *compute,
                            const MiTask *task, GError **error) {
  MiSinogramLayout layout = mi_scan_plane_layout(scan);
  g_autoptr(MiSinogramMap) map = scan->map ? mi_sinogram_map_ref(scan->map)
                                           : mi_sinogram_map_new(&layout, scan->binning, error);
  if (!map)
    return NULL;
  g_autoptr(GArray) planes = mi_planes_holding(&layout, rings);
  g_autoptr(MiPlane) picture = mi_planes_new_picture(map);
  picture->unit = kinds[shown].is_factor ? _("factor") : _("counts");
  gboolean added = mi_scan_needs_device_for(scan, shown)
                       ? add_quantity(picture, scan, shown, map, planes, compute, task, error)
                       : add_counted(picture, scan, shown, map, planes, task, error);
  return added ? g_steal_pointer(&picture) : NULL;
}
