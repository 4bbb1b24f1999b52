// Data from a phantom, and what belongs with them.
#include "cli/command.h"
#include "io/file.h"
#include "io/pet/data.h"
#include "io/pet/scanner-file.h"
#include "study/ct/scan.h"
#include "study/pet/scan.h"
#include "study/simulate/settings.h"

#define ALSO_WRITES(key_, label_, help_) \
  { .key = (key_), .label = (label_), .help = (help_), .kind = MI_SETTING_TEXT }

enum {
  TRUTH,
  GEOMETRY,
  SCANNER,
  ATTENUATION,
  RANDOMS,
  SCATTER,
  N_EXTRAS,
};

static const MiSetting extras[N_EXTRAS] = {
    [TRUTH] = ALSO_WRITES("save-truth", N_("Truth"),
                          N_("Also writes the phantom on the study's grid, in the unit of a "
                             "reconstruction")),
    [GEOMETRY] = ALSO_WRITES("save-geometry", N_("Geometry"),
                             N_("Also writes the CT camera matrices, without any axis error")),
    [SCANNER] = ALSO_WRITES("save-scanner", N_("Scanner"), N_("Also writes the PET scanner")),
    [ATTENUATION] = ALSO_WRITES("save-attenuation", N_("Attenuation map"),
                                N_("Also writes the PET attenuation map, in 1/cm")),
    [RANDOMS] = ALSO_WRITES("save-randoms", N_("Randoms"),
                            N_("Also writes the histogram of the expected randoms")),
    [SCATTER] = ALSO_WRITES("save-scatter", N_("Scatter"),
                            N_("Also writes the histogram of the expected scatter")),
};

static gboolean has_extra(const MiScan *scan, int extra) {
  const MiPetScan *pet = mi_pet_scan(scan);
  if (!pet)
    return extra == TRUTH || extra == GEOMETRY;
  return extra == TRUTH || extra == SCANNER || (extra == ATTENUATION && pet->attenuation) ||
         (extra == RANDOMS && pet->randoms.lines) || (extra == SCATTER && pet->scatter.lines);
}

// In the unit that is assumed of a file that names none.
static gboolean write_attenuation(const MiPetScan *scan, const char *path, GError **error) {
  g_autoptr(MiImage) map = mi_image_new(&scan->attenuation->grid, error);
  if (!map)
    return FALSE;
  map->unit = g_strdup("1/cm");
  for (gsize i = 0; i < mi_grid_count(&map->grid); i++)
    map->values[i] = (float)(10 * scan->attenuation_per_mm * scan->attenuation->values[i]);
  return mi_image_write(path, map, error);
}

static gboolean write_extra(const MiScan *scan, int extra, const char *path, const MiTask *task,
                            GError **error) {
  const MiPetScan *pet = mi_pet_scan(scan);
  if (extra == TRUTH)
    return mi_image_write(path, scan->truth, error);
  if (!pet)
    return mi_ct_scan_save_geometry(mi_ct_scan_from(scan), path, error);
  if (extra == SCANNER)
    return mi_scanner_write(path, pet->scanner, error);
  if (extra == ATTENUATION)
    return write_attenuation(pet, path, error);
  const MiPetTerm *term = extra == RANDOMS ? &pet->randoms : &pet->scatter;
  g_autoptr(MiHistogram) histogram = mi_histogram_new(pet->binning, error);
  if (!histogram)
    return FALSE;
  mi_line_counts_gather((MiLineCounts){NULL, term->lines}, pet->binning, NULL, NULL, 0,
                        histogram->values);
  return mi_pet_data_write(path, &(MiPetData){histogram, NULL, pet->scanner}, task, error);
}

static gboolean check_extras(const MiInvocation *invocation, const MiScan *scan, GError **error) {
  g_autoptr(GPtrArray) taken = g_ptr_array_new_with_free_func(g_free);
  g_ptr_array_add(taken, g_canonicalize_filename(invocation->output, NULL));
  for (int extra = 0; extra < N_EXTRAS; extra++) {
    const char *path = mi_settings_text(invocation->options, &extras[extra]);
    if (!path)
      continue;
    if (!has_extra(scan, extra))
      return mi_fail(error, MI_ERROR_SETTING, _("This simulation has nothing for --%s to write."),
                     extras[extra].key);
    g_autofree char *whole = g_canonicalize_filename(path, NULL);
    if (g_ptr_array_find_with_equal_func(taken, whole, g_str_equal, NULL))
      return mi_fail(error, MI_ERROR_SETTING, _("“%s” is named for two outputs."), path);
    g_ptr_array_add(taken, g_steal_pointer(&whole));
    if (!mi_invocation_check_output(invocation, path, error))
      return FALSE;
  }
  return TRUE;
}

static void note_unsaved_geometry(const MiInvocation *invocation, const MiScan *scan) {
  const MiSetting *saved = &extras[mi_pet_scan(scan) ? SCANNER : GEOMETRY];
  if (!mi_settings_text(invocation->options, saved) &&
      !mi_settings_lookup(invocation->study, mi_pet_scan(scan) ? "scanner" : "geometry") &&
      !mi_path_has_suffix(invocation->output, ".michelo"))
    mi_task_note(invocation->task, _("To reconstruct these data later, also give --%s FILE."),
                 saved->key);
}

static gboolean simulate(MiInvocation *invocation, GError **error) {
  MiSettings *study = invocation->study;
  if (!mi_study_is_simulated(study))
    mi_settings_set(study, mi_setting_phantom.key, "shepp-logan");
  if (mi_path_has_suffix(invocation->output, ".lmDat") &&
      !mi_settings_lookup(study, mi_setting_list_mode.key))
    mi_settings_set(study, mi_setting_list_mode.key, "true");
  g_autoptr(MiScan) scan = mi_invocation_load(invocation, error);
  if (!scan || !check_extras(invocation, scan, error))
    return FALSE;
  mi_facts_merge(invocation->summary, scan->facts);
  g_autoptr(MiOutputs) outputs = mi_outputs_begin();
  if (!(mi_path_has_suffix(invocation->output, ".michelo")
            ? mi_study_save(invocation->output, study, error)
            : scan->modality->convert(scan, invocation->output, invocation->task, error)))
    return FALSE;
  for (int extra = 0; extra < N_EXTRAS; extra++) {
    const char *path = mi_settings_text(invocation->options, &extras[extra]);
    if (path && !write_extra(scan, extra, path, invocation->task, error))
      return FALSE;
  }
  note_unsaved_geometry(invocation, scan);
  return mi_outputs_commit(outputs, error);
}

const MiCommand mi_command_simulate = {
    .name = "simulate",
    .synopsis = "[--phantom NAME-or-IMAGE] [FLAG...] -o OUT",
    .summary = N_("Simulates PET data, or with --modality ct projections, from a phantom"),
    .takes_study = TRUE,
    .output = MI_OUTPUT_REQUIRED,
    .options =
        (const MiSetting *const[]){&extras[TRUTH], &extras[SCANNER], &extras[ATTENUATION],
                                   &extras[RANDOMS], &extras[SCATTER], &extras[GEOMETRY], NULL},
    .run = simulate,
};
