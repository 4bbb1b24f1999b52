// The grid, the projector, and the defaults that follow from the data.
#include "study/pet/load.h"
#include "study/pet/store.h"

#include <math.h>

#define FREE_GRID_SIZE 96
#define MAX_DEFAULT_SUBSETS 8
// With fewer counts than this in a subset, OSEM sets voxels to zero for good.
#define COUNTS_PER_SUBSET 50000
// Below this many counts a voxel the image is all speckle, and is smoothed unless told otherwise.
#define SPECKLE_COUNTS_PER_VOXEL 0.5

// A box inside the cylinder on which the lines end.
static MiGrid grid_within_lines(const MiPetLoad *load) {
  const MiEvents *events = load->scan->events;
  double radius = 0, low = INFINITY, high = -INFINITY;
  for (const float *end = events->ends; end < events->ends + 6 * events->count; end += 3) {
    radius += hypotf(end[MI_X], end[MI_Y]) / (2.0 * (double)events->count);
    low = fmin(low, end[MI_Z]);
    high = fmax(high, end[MI_Z]);
  }
  double voxel = radius > 0 ? G_SQRT2 * radius / FREE_GRID_SIZE : 1;
  double step = pow(10, floor(log10(voxel)) - 1);
  voxel = floor(voxel / step) * step;
  int slices = (int)CLAMP(ceil((high - low) / voxel), 1, 4 * FREE_GRID_SIZE);
  return (MiGrid){{FREE_GRID_SIZE, FREE_GRID_SIZE, slices},
                  {voxel, voxel, voxel},
                  {0, 0, round((low + high) / 2 / voxel) * voxel}};
}

static gboolean is_image_file(const char *path, const MiPetScan *scan) {
  MiHolds holds = 0;
  if (!mi_format_recognise(path, &holds, NULL))
    return TRUE;
  return (holds & MI_HOLDS_IMAGE) || !(holds & MI_HOLDS_PET_DATA) || !scan->scanner;
}

static gboolean load_sensitivity(const MiPetLoad *load, const char *path, GError **error) {
  MiPetScan *scan = load->scan;
  const MiGrid *grid = &scan->parent.grid;
  if (!(scan->sensitivity = mi_study_read_image(path, grid, load->cache, load->task, error)))
    return FALSE;
  if (mi_grid_equal(&scan->sensitivity->grid, grid))
    return TRUE;
  g_autofree char *found = mi_grid_describe(&scan->sensitivity->grid);
  g_autofree char *needed = mi_grid_describe(grid);
  return mi_fail(error, MI_ERROR_MISMATCH,
                 _("The sensitivity image “%s” (%s) does not lie on the grid (%s), or not at the "
                   "same place."),
                 path, found, needed);
}

static gboolean has_own_grid(const MiSettings *settings) {
  return mi_settings_text(settings, &mi_setting_grid) ||
         mi_settings_text(settings, &mi_setting_size) ||
         mi_settings_text(settings, &mi_setting_voxel);
}

static void suggest_smoothing(const MiPetLoad *load) {
  MiPetScan *scan = load->scan;
  const MiGrid *grid = &scan->parent.grid;
  const char *prior = mi_settings_lookup(load->settings, "prior");
  const GArray *frames = scan->parent.frames;
  if (scan->compat || !scan->events || !scan->events->pairs ||
      (prior && !g_str_equal(prior, "none")) ||
      mi_settings_lookup(load->settings, mi_setting_post_filter.key) ||
      scan->counts / (frames ? frames->len : 1) >=
          SPECKLE_COUNTS_PER_VOXEL * (double)mi_grid_count(grid))
    return;
  double fwhm = round(20 * grid->voxel[MI_X]) / 10;
  mi_scan_suggest_number(&scan->parent, &mi_setting_post_filter, fwhm);
  g_ptr_array_add(scan->parent.advice,
                  g_strdup_printf(_("There are few counts for this grid, so the finished image is "
                                    "smoothed by %g mm. A smoothing of 0 (--post-filter 0) turns "
                                    "that off."),
                                  fwhm));
}

gboolean mi_pet_load_grid(const MiPetLoad *load, GError **error) {
  MiPetScan *scan = load->scan;
  const char *path = mi_settings_path(load->settings, &mi_pet_sensitivity);
  if (path && !is_image_file(path, scan))
    path = NULL;
  gboolean automatic = !has_own_grid(load->settings);
  g_autoptr(MiImage) supplied =
      path && automatic ? mi_study_read_image(path, NULL, load->cache, load->task, error) : NULL;
  if (path && automatic && !supplied)
    return FALSE;
  MiGrid natural = supplied && supplied->grid_known     ? supplied->grid
                   : scan->scanner                      ? mi_scanner_grid(scan->scanner)
                   : scan->events && scan->events->ends ? grid_within_lines(load)
                                                        : (MiGrid){0};
  if (!mi_scan_choose_grid(&scan->parent, natural.size[MI_X] > 0 ? &natural : NULL, load->cache,
                           load->task, error))
    return FALSE;
  if (!scan->parent.has_grid)
    return TRUE;
  if (automatic && !path)
    suggest_smoothing(load);
  return !path || load_sensitivity(load, path, error);
}

static void choose_model(const MiPetLoad *load) {
  MiPetScan *scan = load->scan;
  mi_scan_suggest(&scan->parent, &mi_pet_projector, scan->compat ? "siddon" : "joseph");
  MiPetModel *model = &scan->model;
  model->kernel = mi_settings_choice(load->settings, &mi_pet_projector);
  model->rays =
      model->kernel == MI_PET_SIDDON ? mi_settings_integer(load->settings, &mi_pet_rays) : 1;
  model->within_slice = mi_settings_switch(load->settings, &mi_pet_within_slice);
  model->clip_cylinder = scan->compat;
  double tube = mi_settings_number(load->settings, &mi_pet_tube);
  const MiScannerLayout *layout = scan->scanner ? &scan->scanner->layout : NULL;
  const double *voxel = scan->parent.grid.voxel;
  model->crystal[0] = !isnan(tube) ? tube : layout ? layout->crystal_width : voxel[MI_X];
  model->crystal[1] = !isnan(tube) ? tube : layout ? layout->crystal_height : voxel[MI_Z];
}

static void choose_subsets(const MiPetLoad *load) {
  MiPetScan *scan = load->scan;
  const MiAlgorithm *algorithm = mi_algorithm_chosen(load->settings, MI_NOISE_POISSON);
  // Histograms may be scaled in any way, so only listed events are counted.
  double subsets = MAX_DEFAULT_SUBSETS;
  if (mi_pet_scan_is_list_mode(scan) || (scan->events && scan->map))
    subsets =
        fmin(subsets, floor((double)mi_pet_count_frame_events(scan).fewest / COUNTS_PER_SUBSET));
  else if (scan->events)
    subsets = 1;
  if (scan->map)
    subsets = fmin(subsets, floor(mi_sinogram_n_views(&scan->map->layout) / 8.0));
  else if (scan->binning)
    subsets = fmin(subsets, floor((double)scan->binning->n_views / 16));
  mi_scan_suggest_number(&scan->parent, &mi_setting_subsets, scan->compat ? 1 : fmax(subsets, 1));
  if (!algorithm->uses_subsets)
    mi_settings_set(load->settings, mi_setting_subsets.key, "1");
  if (scan->compat)
    mi_scan_suggest(&scan->parent, &mi_setting_iterations, "10");
  gboolean listed = mi_pet_scan_is_listed(scan);
  gboolean has_views = scan->binning && !(listed && (scan->compat || scan->events->ends));
  mi_scan_suggest(&scan->parent, &mi_pet_subset_scheme,
                  has_views && !(listed && scan->sensitivity) ? "view" : "interleaved");
}

static void choose_algorithm(const MiPetLoad *load) {
  MiPetScan *scan = load->scan;
  if (!scan->file || !scan->file->has_negatives || mi_settings_lookup(load->settings, "algorithm"))
    return;
  mi_settings_set(load->settings, "algorithm", "fbp");
  g_ptr_array_add(scan->parent.advice,
                  g_strdup(_("The sinogram holds negative values, so it is reconstructed by FBP: "
                             "the other methods take only counts.")));
}

// The kernels have single precision alone.
static void choose_device(const MiPetLoad *load) {
  if (mi_settings_choice(load->settings, &mi_pet_precision) == 0)
    return;
  const char *chosen = mi_settings_lookup(load->settings, mi_setting_device.key);
  if (chosen && g_ascii_strcasecmp(chosen, MI_DEVICE_PLAIN_ID) != 0)
    g_ptr_array_add(load->scan->parent.advice,
                    g_strdup_printf(_("Double precision computes in plain C, so the device “%s” is "
                                      "not used."),
                                    chosen));
  mi_settings_set(load->settings, mi_setting_device.key, MI_DEVICE_PLAIN_ID);
}

void mi_pet_load_method(const MiPetLoad *load) {
  MiPetScan *scan = load->scan;
  choose_algorithm(load);
  choose_model(load);
  choose_subsets(load);
  choose_device(load);
  mi_store_suggest_size(load->settings);
  if (scan->scanner)
    mi_scan_suggest_number(
        &scan->parent, &mi_pet_rebin_difference,
        MIN(scan->scanner->layout.max_ring_difference, (scan->scanner->layout.rings + 2) / 3));
  gboolean has_radius = mi_settings_text(load->settings, &mi_pet_cylinder_radius) != NULL;
  gboolean has_length = mi_settings_text(load->settings, &mi_pet_cylinder_length) != NULL;
  if (has_radius != has_length)
    mi_pet_load_lacks(load, _("The cylinder needs both its radius and its length "
                              "(--cylinder-radius, --cylinder-length)."));
  if (scan->parent.has_grid)
    mi_pet_estimate_memory(scan);
}
