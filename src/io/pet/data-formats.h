// What each format of PET data offers to data.c.
#pragma once

#include "io/pet/data.h"

// In the order of the choices of mi_setting_record_layout.
typedef enum {
  MI_RECORD_AUTO,
  MI_RECORD_PLAIN,
  MI_RECORD_TOF,
  MI_RECORD_RANDOMS,
  MI_RECORD_TOF_RANDOMS,
  MI_RECORD_DOI,
  MI_RECORD_DOI_TOF,
  MI_RECORD_DOI_RANDOMS,
  MI_RECORD_DOI_TOF_RANDOMS,
  MI_RECORD_CARTESIAN,
  MI_RECORD_CYLINDRICAL,
} MiRecordLayout;

typedef struct {
  const char *path;
  MiScanner *scanner; // may be NULL
  MiRecordLayout layout;
  const MiTask *task;
} MiPetSource;

// A reader fills `data`, and may leave it half filled on failure.
typedef gboolean MiPetReader(MiPetData *data, const MiPetSource *source, GError **error);
// A writer is given the form that its format holds.
typedef gboolean MiPetWriter(const char *path, const MiPetData *data, GError **error);

// The `describe` of all these formats.
gboolean mi_pet_file_describe(const char *path, MiFacts *facts, const MiTask *task, GError **error);

extern const MiFormat mi_format_his, mi_format_shis, mi_format_lmdat;
extern const MiFormat mi_format_petlink, mi_format_petlink_header;
extern const MiFormat mi_format_event_csv, mi_format_event_hdf5, mi_format_npz;

MiPetReader mi_his_read, mi_shis_read, mi_lmdat_read, mi_pet_npy_read;
MiPetReader mi_petlink_read, mi_petlink_header_read;
MiPetReader mi_event_csv_read, mi_event_hdf5_read, mi_npz_read;
MiPetWriter mi_his_write, mi_shis_write, mi_lmdat_write, mi_pet_npy_write, mi_petlink_write;
MiPetWriter mi_event_csv_write, mi_event_npy_write;
