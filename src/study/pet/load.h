// The steps of loading a PET scan, in their order.
#pragma once

#include "base/translation.h"
#include "study/pet/scan.h"
#include "study/pet/settings.h"

typedef struct {
  MiPetScan *scan;
  MiSettings *settings; // the scan's
  MiCache *cache;
  const MiTask *task;
} MiPetLoad;

gboolean mi_pet_load_data(const MiPetLoad *load, GError **error);
void mi_pet_load_span(const MiPetLoad *load);
gboolean mi_pet_load_frames(const MiPetLoad *load, GError **error);
gboolean mi_pet_load_sinogram(const MiPetLoad *load, GError **error);
gboolean mi_pet_load_tof(const MiPetLoad *load, GError **error);
gboolean mi_pet_load_grid(const MiPetLoad *load, GError **error);
gboolean mi_pet_load_corrections(const MiPetLoad *load, GError **error);
gboolean mi_pet_load_scale(const MiPetLoad *load, GError **error);
void mi_pet_load_method(const MiPetLoad *load);

// Parts of those steps that stand alone, or that a frame repeats.
// Applies --lut, --detector-mask and --masked-detectors.
gboolean mi_pet_amend_scanner(MiScanner **scanner, const MiSettings *settings, GError **error);
// `own` may be all 0; what it and the settings leave open is the scanner's.
gboolean mi_pet_choose_layout(MiSinogramLayout *layout, const MiSinogramLayout *own,
                              const MiScanner *scanner, const MiSettings *settings, GError **error);
gboolean mi_pet_asks_for_sinogram(const MiSettings *settings);
gboolean mi_pet_form_sinogram(const MiPetLoad *load, GError **error);
// Adds a correction to the facts. Takes over `method`.
void mi_pet_record_correction(const MiPetLoad *load, const char *name, const char *label,
                              gboolean precorrected, MiPhrase *method);
gboolean mi_pet_load_attenuation(const MiPetLoad *load, GError **error);
gboolean mi_pet_load_randoms(const MiPetLoad *load, GError **error);
gboolean mi_pet_load_scatter(const MiPetLoad *load, GError **error);
// The model's scale for data from a stretch of the file's clock.
double mi_pet_scale_during(const MiPetScan *scan, MiTimeSpan span);
// Among the frames that have any. A scan without frames counts as one.
typedef struct {
  gsize fewest, most;
} MiFrameEvents;
MiFrameEvents mi_pet_count_frame_events(const MiPetScan *scan);
// For a scan that has its grid and its method.
void mi_pet_estimate_memory(MiPetScan *scan);

// modality.c
// Keeps the first thing that is missing.
void mi_pet_load_lacks(const MiPetLoad *load, const char *sentence);
// A scan that shares everything with `scan` but its frames and facts.
MiPetScan *mi_pet_scan_derive(const MiPetScan *scan);

static inline gboolean mi_pet_is_given(const MiSettings *settings, const MiSetting *setting) {
  return mi_settings_lookup(settings, setting->key) != NULL;
}

// load-files.c
MiPetFile *mi_pet_file_ref(MiPetFile *file);
void mi_pet_file_unref(MiPetFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiPetFile, mi_pet_file_unref)
// Only the study's own data (`as_data`) are cut to the time window or to some kind of events.
MiPetFile *mi_pet_load_file(const MiPetLoad *load, const char *path, gboolean as_data,
                            GError **error);
// A .npy file as finite float32 values.
MiArray *mi_pet_load_array(const MiPetLoad *load, const char *path, GError **error);
gboolean mi_pet_fail_on_shape(const MiArray *array, const char *path, const char *wanted,
                              GError **error);
// The file of `setting`, if it is given, as one value for each listed line.
gboolean mi_pet_load_line_array(const MiPetLoad *load, const MiSetting *setting, MiArray **array,
                                GError **error);

// What a file holds on the scanner's lines.
typedef struct {
  MiPetFile *file;
  MiLineCounts prompts, delayeds, scattered;
} MiPetCounts;

void mi_pet_counts_clear(MiPetCounts *counts);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiPetCounts, mi_pet_counts_clear)
// Of the scan's own data. Labelled events are not picked out as `scattered`.
gboolean mi_pet_scan_counts(MiPetCounts *counts, const MiPetScan *scan, GError **error);
// Of another file, which must fit the scanner.
gboolean mi_pet_load_counts(MiPetCounts *counts, const MiPetLoad *load, const char *path,
                            GError **error);
// A sinogram on the scanner's lines: its counts shared among them, or its factors repeated.
MiLineValues *mi_pet_spread_sinogram(MiSinogram *sinogram, MiBinning *binning, gboolean counts,
                                     GError **error);

// The cached result of `kind->make`, whose context is `load`. It is made again when the scanner or
// one of `depends` changes; or, where that is NULL, anything about the data or their corrections.
// Nothing is kept without a `path`.
gpointer mi_pet_load_cached(const MiPetLoad *load, const MiCacheKind *kind, const char *path,
                            const MiSetting *const *depends, GError **error);
