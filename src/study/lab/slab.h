// The sinogram that goes with one slice of a PET scan: the nearly level lines through it. Where the
// scan is a sinogram, these are its own bins. The scan must have ring lines.
#pragma once

#include "draw/plane.h"
#include "study/pet/scan.h"

typedef struct {
  const MiPetScan *scan;
  MiSinogramMap *map;
  guint32 plane;
  MiSinogram *prompts; // of all slices, once they have been asked for
} MiSlab;

// Moves `slab`, which starts zeroed, to a slice of the scan's grid. The scan is borrowed.
gboolean mi_slab_move(MiSlab *slab, const MiPetScan *scan, int slice, GError **error);
void mi_slab_clear(MiSlab *slab);

// All zeros.
MiPlane *mi_slab_sinogram_new(const MiSlab *slab);
// Both are summed over time of flight. The second hands over the context's failure.
MiPlane *mi_slab_measured(MiSlab *slab, GError **error);
MiPlane *mi_slab_expected(const MiSlab *slab, const MiBuffer *image, GError **error);

// The cell that a line of the histogram adds to, or -1 where it lies outside the slab.
static inline gint32 mi_slab_cell(const MiSlab *slab, gsize ring_pair, gsize chord) {
  gsize bin = mi_sinogram_map_bin(slab->map, ring_pair, chord);
  return bin != MI_NO_BIN && bin / slab->map->n_cells == slab->plane ? slab->map->chord_cells[chord]
                                                                     : -1;
}
