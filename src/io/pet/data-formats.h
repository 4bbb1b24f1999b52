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

// Larger detector ids come from reading a file in the wrong way.
#define MI_ID_LIMIT (1U << 24)

// Owns all but the task.
typedef struct {
  char *path;
  MiScanner *scanner;   // may be NULL
  MiSettings *settings; // checked
  MiRecordLayout layout;
  gboolean counts_only;
  const MiTask *task;
} MiPetSource;

typedef struct MiPetFeed MiPetFeed;

// Prepares a stream of events: see feed.h.
typedef gboolean MiPetOpener(MiPetFeed *feed, GError **error);
// A reader fills `data`, and may leave it half filled on failure.
typedef gboolean MiPetReader(MiPetData *data, const MiPetSource *source, GError **error);
// A writer is given the form that its format holds.
typedef gboolean MiPetWriter(const char *path, const MiPetData *data, GError **error);

// A format is streamed where it has `open` and the file is not binned, and otherwise read whole.
typedef struct {
  const MiFormat *format;
  MiPetReader *read;
  MiPetOpener *open;
  gboolean (*is_binned)(const char *path); // where files differ in this
  const MiSetting *const *settings;        // those that matter; may be NULL
  gboolean binned;
} MiPetFormat;

// Returns the file's format. `source` must be cleared after a failure too.
const MiPetFormat *mi_pet_source_init(MiPetSource *source, const char *path,
                                      const MiPetReadOptions *options, const MiTask *task,
                                      GError **error);
void mi_pet_source_clear(MiPetSource *source);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiPetSource, mi_pet_source_clear)

// The `describe` of all these formats.
gboolean mi_pet_file_describe(const char *path, MiFacts *facts, const MiTask *task, GError **error);

extern const MiFormat mi_format_his, mi_format_shis, mi_format_lmdat;
extern const MiFormat mi_format_petlink, mi_format_petlink_header;
extern const MiFormat mi_format_siemens_sinogram, mi_format_ptd, mi_format_stir;
extern const MiFormat mi_format_inveon, mi_format_safir;
extern const MiFormat mi_format_gate_ascii, mi_format_gate_root, mi_format_lmf;
extern const MiFormat mi_format_event_csv, mi_format_event_hdf5, mi_format_npz;

gboolean mi_pet_npy_is_binned(const char *path);
gboolean mi_ptd_is_binned(const char *path);

MiPetOpener mi_lmdat_open, mi_petlink_open, mi_inveon_open, mi_safir_open;
MiPetOpener mi_gate_ascii_open, mi_gate_root_open, mi_lmf_open;
MiPetReader mi_his_read, mi_shis_read, mi_pet_npy_read, mi_siemens_sinogram_read, mi_stir_read;
MiPetReader mi_event_csv_read, mi_event_hdf5_read, mi_npz_read;
MiPetWriter mi_his_write, mi_shis_write, mi_lmdat_write, mi_pet_npy_write, mi_petlink_write;
MiPetWriter mi_event_csv_write, mi_event_npy_write, mi_stir_write;
