// Siemens raw data: a payload of list-mode words or of sinograms, and its Interfile header, which
// is a file of its own or lies in the DICOM part that ends a .ptd file.
#pragma once

#include "io/pet/data-formats.h"
#include "io/pet/stored-sinogram.h"

#define MI_PETLINK_64_REFUSAL \
  N_("This is Siemens 64-bit list mode, whose layout is not public. Export the scan as 32-bit " \
     "list mode or as an uncompressed sinogram.")

typedef struct {
  MiKeys keys; // none for list mode without a header
  char *header_path, *data_path;
  GBytes *data;
  gsize length; // of the payload, which starts `data`
  MiSinogramLayout layout;
  MiScanner *scanner; // the one that the header names or describes; may be NULL
  double half_life;
} MiSiemensFile;

// `source->path` is the header, the payload or a .ptd file. Clear `file` after a failure too.
gboolean mi_siemens_open(MiSiemensFile *file, const MiPetSource *source, gboolean sinogram,
                         GError **error);
void mi_siemens_clear(MiSiemensFile *file);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiSiemensFile, mi_siemens_clear)

// Slots run outwards from the centre, first towards the first end of the line.
static inline int mi_siemens_tof_bin(const MiSinogramLayout *layout, int slot) {
  return layout->tof_bins / 2 + (slot % 2 ? -(slot + 1) / 2 : slot / 2);
}

// The header of list mode in `path`, beside it.
gboolean mi_siemens_write_header(const char *path, const MiSinogramLayout *layout, GError **error);
