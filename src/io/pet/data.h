// PET data in any format: the one way in and the one way out.
#pragma once

#include "io/format.h"
#include "io/pet/read-settings.h"
#include "pet/sinogram.h"

// One of `histogram`, `events` and `sinogram` is set.
typedef struct {
  MiHistogram *histogram;
  MiEvents *events;
  MiScanner *scanner; // the one that the file itself names or implies; otherwise NULL
  MiSinogram *sinogram;
  // Beside a sinogram, where known.
  MiSinogram *delayeds;              // without TOF bins
  MiSinogram *labelled[MI_N_LABELS]; // the parts of `sinogram`, by MiEventLabel
  double half_life;        // of the isotope in seconds, where the file states it; otherwise 0
  MiSinogramLayout layout; // beside events, as in MiPetStream; its span is 0 where there is none
} MiPetData;

// The sinograms of MiPetData in turn, with their names.
enum {
  MI_PART_PROMPTS,
  MI_PART_DELAYEDS,
  MI_PART_LABELLED,
  MI_N_PARTS = MI_PART_LABELLED + MI_N_LABELS,
};
extern const MiChoice mi_pet_parts[MI_N_PARTS];
MiSinogram **mi_pet_data_part(MiPetData *data, int part);

// All members may be NULL, and so may the options as a whole.
typedef struct {
  MiScanner *scanner; // helps to decode the file, which is then checked against it
  const char *record_layout;
  const MiSettings *settings; // those of mi_pet_read_settings are used; others are ignored
  // Where only the detectors cannot be made out, give events without them instead of failing.
  gboolean counts_only;
} MiPetReadOptions;

// Appends to `list` those of mi_pet_read_settings that matter for this file.
void mi_pet_file_list_settings(const char *path, GPtrArray *list);

// A histogram's values are left unread: see mi_histogram_check_values().
MiPetData *mi_pet_data_read(const char *path, const MiPetReadOptions *options, const MiTask *task,
                            GError **error);
// Drops the references.
void mi_pet_data_free(MiPetData *data);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiPetData, mi_pet_data_free)

// `path` is only named in errors.
gboolean mi_pet_data_check_fit(const MiPetData *data, const MiScanner *scanner, const char *path,
                               GError **error);
// The shape of a histogram; or the prompts, delayeds, duration and fields of events.
void mi_pet_data_describe(const MiPetData *data, MiFacts *facts);

// The sinogram of events, of a histogram or of a sinogram, with the delayeds and, on request, the
// labelled parts. It takes `data->scanner`, and notes what has no bin.
MiPetData *mi_pet_data_form_sinograms(const MiPetData *data, const MiSinogramLayout *layout,
                                      gboolean labelled, const MiTask *task, GError **error);

// Fails where the name's suffix is that of no format for PET data, and lists those that are.
gboolean mi_pet_data_check_name(const char *path, GError **error);
// In the format that the suffix names, converting between events, histogram and sinogram where
// needed, which takes `data->scanner`. What the format cannot hold is noted on `task`.
gboolean mi_pet_data_write(const char *path, const MiPetData *data, const MiTask *task,
                           GError **error);
