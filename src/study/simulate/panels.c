#include "study/simulate/panels.h"

#include "measure/slice.h"
#include "study/ct/pictures.h"
#include "study/inspect/sources.h"

#include <math.h>

// The windows, as shares of the truth's greatest value.
#define HEADROOM 1.1
#define ERROR_REACH 0.5
// An image that is brighter or darker than the truth by more than this gets a window of its own.
#define BRIGHTEST 5
#define DARKEST 0.45

const MiChoice mi_panel_choices[] = {
    [MI_PANEL_PHANTOM] = {"phantom", N_("Phantom")},
    [MI_PANEL_IMAGE] = {"image", N_("Reconstruction")},
    [MI_PANEL_REFERENCE] = {"reference", N_("For comparison")},
    [MI_PANEL_ERROR] = {"error", N_("Reconstruction − phantom")},
    [MI_PANEL_SINOGRAM] = {"sinogram", N_("Sinogram")},
    [MI_PANEL_STORED] = {"stored", N_("Histogram, as stored")},
    [MI_PANEL_LAYERS] = {"layers", N_("A sinogram for each pair of layers")},
    [MI_PANEL_MICHELOGRAM] = {"michelogram", N_("Michelogram")},
    [MI_PANEL_PLOT] = {"plot", N_("Error against the truth")},
    {NULL},
};

static MiPlane *cut_counts(MiPanel panel, const MiPetScan *scan, GError **error) {
  g_autoptr(MiCounts) counts = mi_scan_counts(scan, NULL, error);
  if (!counts)
    return NULL;
  MiArrangement arrangement = panel == MI_PANEL_STORED ? MI_AS_STORED : MI_AS_PHYSICAL;
  if (panel == MI_PANEL_LAYERS)
    arrangement.layers = MI_LAYERS_APART;
  g_autoptr(MiLayout) layout = mi_layout_new(counts->binning, arrangement);
  MiCut cut = {.view = {.arrangement = arrangement}, .layout = layout, .counts = counts};
  return panel == MI_PANEL_MICHELOGRAM ? mi_cut_michelogram(&cut, NULL, NULL, error)
                                       : mi_cut_sinogram(&cut, NULL, NULL, error);
}

MiPlane *mi_panel_cut_data(MiPanel panel, const MiScan *scan, GError **error) {
  if (mi_scan_has_counts(mi_pet_scan(scan)))
    return cut_counts(panel, mi_pet_scan(scan), error);
  const MiCtScan *ct = mi_ct_scan_from(scan);
  return ct && ct->projections && panel == MI_PANEL_SINOGRAM
             ? mi_ct_measured_plane(ct, MI_CT_SINOGRAM, (int)ct->projections->shape[1] / 2)
             : NULL;
}

MiPlane *mi_panel_cut_image(MiPanel panel, const MiImage *image, const MiImage *truth,
                            MiSlicePlace place, MiLook *look) {
  int index = mi_slice_nearest(&image->grid, place.normal, place.position);
  MiPlane *plane = mi_image_slice(image, place.normal, index);
  g_autoptr(MiPlane) true_plane = mi_image_slice(truth ? truth : image, place.normal, index);
  double peak = mi_plane_survey(true_plane).greatest;
  if (panel == MI_PANEL_ERROR) {
    for (gsize i = 0; i < (gsize)plane->width * plane->height; i++)
      plane->values[i] -= true_plane->values[i];
    *look = (MiLook){MI_MAP_DIVERGING};
    mi_look_fit(look, 0, peak > 0 ? ERROR_REACH * peak : mi_plane_survey(plane).greatest, 0);
    return plane;
  }
  double own_peak = mi_plane_survey(plane).greatest;
  gboolean comparable = own_peak >= DARKEST * peak && own_peak <= BRIGHTEST * peak;
  *look = (MiLook){MI_MAP_GREY};
  mi_look_fit(look, 0, HEADROOM * (comparable ? peak : own_peak), 0);
  return plane;
}
