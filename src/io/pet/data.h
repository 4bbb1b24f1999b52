// PET data in any format: the one way in and the one way out.
#pragma once

#include "base/settings.h"
#include "io/format.h"
#include "pet/events.h"

// Either `histogram` or `events` is set.
typedef struct {
  MiHistogram *histogram;
  MiEvents *events;
  MiScanner *scanner; // the one that the file itself names or implies; otherwise NULL
} MiPetData;

// "record-layout": which fields an .lmDat record has. Its default is "auto".
extern const MiSetting mi_setting_record_layout;

// Both members may be NULL, and so may the options as a whole.
typedef struct {
  MiScanner *scanner; // helps to decode the file, which is then checked against it
  const char *record_layout;
} MiPetReadOptions;

// A histogram's values are left unread: see mi_histogram_check_values().
MiPetData *mi_pet_data_read(const char *path, const MiPetReadOptions *options, const MiTask *task,
                            GError **error);
// Drops the three references.
void mi_pet_data_free(MiPetData *data);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiPetData, mi_pet_data_free)

// `path` is only named in errors.
gboolean mi_pet_data_check_fit(const MiPetData *data, const MiScanner *scanner, const char *path,
                               GError **error);
// The shape of a histogram; or the prompts, delayeds, duration and fields of events.
void mi_pet_data_describe(const MiPetData *data, MiFacts *facts);

// Fails where the name's suffix is that of no format for PET data, and lists those that are.
gboolean mi_pet_data_check_name(const char *path, GError **error);
// In the format that the suffix names, converting between events and histogram where needed, which
// takes `data->scanner`. What the format cannot hold is noted on `task`.
gboolean mi_pet_data_write(const char *path, const MiPetData *data, const MiTask *task,
                           GError **error);
