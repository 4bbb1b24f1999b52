// The headers of LMF: the text of NAME.cch, and the start of NAME.ccs.
#pragma once

#include "io/pet/blocks.h"

// Where a number lies in a record; a size of 0 where it is absent.
typedef struct {
  guint offset, size;
} MiLmfField;

typedef struct {
  gsize size, record_size;
  MiLmfField id, energy, run, event, phantom_compton, detector_compton, gantry;
  int id_bits[MI_N_LEVELS + 1]; // from the top, ending with the layer
  MiBlocks blocks;              // with a radius of 0 where the text gives no places
  double clock_step;            // ps
  double energy_step;           // keV
} MiLmfHeader;

// Both name `path` in errors. The text is read second, and may be absent.
gboolean mi_lmf_parse_records(MiLmfHeader *header, GBytes *file, const char *path, GError **error);
gboolean mi_lmf_parse_text(MiLmfHeader *header, const char *path, GError **error);

// The ids of the levels and the layer.
static inline void mi_lmf_split_id(int ids[MI_N_LEVELS + 1], guint64 id,
                                   const MiLmfHeader *header) {
  for (int level = MI_N_LEVELS; level >= 0; id >>= header->id_bits[level--]) {
    guint64 part = id & (((guint64)1 << header->id_bits[level]) - 1);
    ids[level] = (int)MIN(part, MI_MAX_BLOCK_ID);
  }
}
