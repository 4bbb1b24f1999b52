// A problem's sensitivity images in the store, under a digest of everything that they depend on.
// Whatever makes sensitivity.c or mi_pet_part_model_factors() read more must add it here.
#include "base/digest.h"
#include "compute/host.h"
#include "study/pet/settings.h"
#include "study/pet/store.h"
#include "study/pet/work.h"

#define KERNELS "/org/michelo/Michelo/kernels/pet/"

static int compare_names(gconstpointer a, gconstpointer b) {
  return g_strcmp0(*(char *const *)a, *(char *const *)b);
}

// Kernels change between versions too, and devices round differently.
static void add_program(MiDigest *digest, const MiCompute *compute) {
  mi_digest_add_text(digest, MI_VERSION);
  g_auto(GStrv) names = g_resources_enumerate_children(KERNELS, 0, NULL);
  qsort(names, g_strv_length(names), sizeof *names, compare_names);
  for (guint i = 0; names[i]; i++) {
    g_autofree char *path = g_strconcat(KERNELS, names[i], NULL);
    g_autoptr(GBytes) source = g_resources_lookup_data(path, 0, NULL);
    mi_digest_add_text(digest, source ? g_bytes_get_data(source, NULL) : NULL);
  }
  mi_digest_add_text(digest, mi_compute_device(compute)->name);
  MI_DIGEST_NUMBERS(digest, mi_compute_shape(compute), mi_compute_atomics(compute),
                    mi_compute_n_members(compute));
}

static void add_grid(MiDigest *digest, const MiGrid *grid) {
  for (int axis = 0; axis < 3; axis++)
    MI_DIGEST_NUMBERS(digest, grid->size[axis], grid->voxel[axis], grid->centre[axis]);
}

static void add_scanner(MiDigest *digest, const MiBinning *binning) {
  const MiScanner *scanner = binning->scanner;
  MI_DIGEST_NUMBERS(digest, scanner->layout.per_ring, binning->n_views);
  MI_DIGEST_ARRAY(digest, scanner->positions, 3 * (gsize)scanner->n_detectors);
  MI_DIGEST_ARRAY(digest, scanner->active, scanner->n_detectors);
  MI_DIGEST_ARRAY(digest, binning->chords, 2 * binning->n_chords);
  MI_DIGEST_ARRAY(digest, binning->chord_flags, binning->n_chords);
  MI_DIGEST_ARRAY(digest, binning->ring_pairs, 2 * binning->n_ring_pairs);
}

static void add_subsets(MiDigest *digest, const MiPetScan *scan, guint n_subsets) {
  const MiSettings *settings = scan->parent.settings;
  MI_DIGEST_NUMBERS(digest, mi_pet_data_kind(scan), n_subsets,
                    mi_settings_choice(settings, &mi_pet_subset_scheme),
                    mi_pet_subsets_share_sensitivity(scan));
  if (scan->map)
    mi_line_values_digest_map(scan->map, digest);
  if (scan->binning)
    add_scanner(digest, scan->binning);
  else
    MI_DIGEST_NUMBERS(digest, mi_settings_number(settings, &mi_pet_cylinder_radius),
                      mi_settings_number(settings, &mi_pet_cylinder_length));
}

static void add_projector(MiDigest *digest, const MiPetScan *scan) {
  const MiPetModel *model = &scan->model;
  const MiTof *tof = &scan->tof;
  add_grid(digest, &scan->parent.grid);
  MI_DIGEST_NUMBERS(digest, scan->compat, model->kernel, model->rays, model->crystal[0],
                    model->crystal[1], model->within_slice, model->clip_cylinder);
  if (tof->kind == MI_TOF_SINOGRAM)
    MI_DIGEST_NUMBERS(digest, tof->sigma, tof->cut, tof->n_bins, tof->bin_width);
}

static void add_blur(MiDigest *digest, const MiPetScan *scan) {
  MI_DIGEST_NUMBERS(digest, mi_settings_number(scan->parent.settings, &mi_pet_psf_fwhm));
  if (!scan->psf)
    return;
  const MiPsfField *field = &scan->psf->field;
  for (int axis = 0; axis < 3; axis++) {
    MI_DIGEST_ARRAY(digest, scan->psf->kernels.taps[axis], scan->psf->kernels.length[axis]);
    MI_DIGEST_NUMBERS(digest, field->size[axis], field->step[axis], field->cut[axis]);
  }
  MI_DIGEST_ARRAY(digest, field->nodes,
                  (gsize)field->size[MI_X] * field->size[MI_Y] * field->size[MI_Z]);
}

static gboolean add_factors(MiDigest *digest, const MiPetScan *scan) {
  MI_DIGEST_NUMBERS(digest, scan->precorrected & ~MI_CORRECT_BACKGROUND, scan->attenuation != NULL,
                    scan->attenuation_per_mm);
  if (scan->attenuation) {
    add_grid(digest, &scan->attenuation->grid);
    MI_DIGEST_ARRAY(digest, scan->attenuation->values, mi_grid_count(&scan->attenuation->grid));
  }
  return mi_line_values_digest(scan->acf.lines, scan->binning, digest) &&
         mi_line_values_digest(scan->normalisation.lines, scan->binning, digest);
}

// The simulator's studies are made anew at every touch of a slider. Listed lines with values give
// their own sensitivity in half an iteration.
static gboolean is_worth_keeping(const MiPetScan *scan) {
  const MiSettings *settings = scan->parent.settings;
  if (mi_store_limit(settings) == 0 || scan->sensitivity || scan->parent.truth)
    return FALSE;
  return !mi_pet_scan_is_listed(scan) ||
         (mi_pet_scan_is_list_mode(scan) &&
          (scan->scanner || mi_settings_text(settings, &mi_pet_cylinder_radius)));
}

char *mi_pet_sensitivity_key(const MiPetScan *scan, const MiProblem *problem) {
  g_autoptr(MiDigest) digest = mi_digest_new();
  if (!is_worth_keeping(scan) || !add_factors(digest, scan))
    return NULL;
  add_program(digest, problem->compute);
  add_subsets(digest, scan, problem->n_subsets);
  add_projector(digest, scan);
  add_blur(digest, scan);
  return g_strdup(mi_digest_finish(digest));
}

static guint count_images(const MiPetScan *scan, const MiProblem *problem) {
  return mi_pet_subsets_share_sensitivity(scan) ? 1 : problem->n_subsets;
}

gboolean mi_pet_fetch_sensitivity(MiProblem *problem, const MiPetScan *scan, const char *key,
                                  const MiTask *task) {
  if (!mi_store_has(key))
    return FALSE;
  mi_task_step(task, _("Reading the sensitivity image from the cache"), 0, NULL);
  g_autoptr(GPtrArray) images = g_ptr_array_new_with_free_func((GDestroyNotify)mi_buffer_unref);
  while (images->len < count_images(scan, problem))
    g_ptr_array_add(images, mi_vector_new(problem->compute, mi_problem_unknowns(problem)));
  if (!mi_store_fetch(key, images))
    return FALSE;
  for (guint i = 0; i < problem->n_subsets; i++)
    problem->subsets[i].sensitivity = mi_buffer_ref(images->pdata[i % images->len]);
  return TRUE;
}

void mi_pet_store_sensitivity(const MiProblem *problem, const MiPetScan *scan, const char *key) {
  g_autoptr(GPtrArray) images = g_ptr_array_new();
  for (guint i = 0; i < count_images(scan, problem); i++)
    g_ptr_array_add(images, problem->subsets[i].sensitivity);
  mi_store_put(key, images, mi_store_limit(scan->parent.settings));
}
