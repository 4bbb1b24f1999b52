#include "study/lab/slab.h"

#include <math.h>
#include <string.h>

// One ring pair alone holds too few counts to show its sinusoids.
#define MOST_RING_DIFFERENCE 5

static MiSinogramMap *make_map(const MiPetScan *scan, GError **error) {
  if (scan->map)
    return mi_sinogram_map_ref(scan->map);
  MiSinogramLayout layout = mi_sinogram_layout_full(scan->scanner);
  layout.max_ring_difference = MIN(layout.max_ring_difference, MOST_RING_DIFFERENCE);
  layout.span = 2 * layout.max_ring_difference + 1;
  return mi_sinogram_map_new(&layout, scan->binning, error);
}

gboolean mi_slab_move(MiSlab *slab, const MiPetScan *scan, int slice, GError **error) {
  slab->scan = scan;
  if (!slab->map && !(slab->map = make_map(scan, error)))
    return FALSE;
  const MiSinogramLayout *layout = &slab->map->layout;
  double z = mi_grid_position(&scan->parent.grid, MI_Z, slice), nearest = INFINITY;
  int crossing = mi_sinogram_segment_of(layout, 1) == 0;
  for (int first = 0; first < layout->rings; first++)
    for (int second = first; second <= MIN(first + crossing, layout->rings - 1); second++) {
      double distance = fabs(mi_scanner_ring_z(scan->scanner, first) +
                             mi_scanner_ring_z(scan->scanner, second) - 2 * z);
      if (distance < nearest) {
        nearest = distance;
        slab->plane = mi_sinogram_plane(layout, first, second);
      }
    }
  return TRUE;
}

void mi_slab_clear(MiSlab *slab) {
  g_clear_pointer(&slab->map, mi_sinogram_map_unref);
  g_clear_pointer(&slab->prompts, mi_sinogram_unref);
}

MiPlane *mi_slab_sinogram_new(const MiSlab *slab) {
  const MiSinogramLayout *layout = &slab->map->layout;
  int centre = layout->radial_bins / 2;
  MiPlane *plane = mi_plane_new(layout->radial_bins, mi_sinogram_n_views(layout));
  plane->x = mi_axis_counting(_("Radial bin"), -centre, plane->width);
  plane->y = mi_axis_counting(_("View"), 0, plane->height);
  plane->unit = _("counts");
  return plane;
}

static MiSinogram *bin_prompts(const MiPetScan *scan, const MiSinogramMap *map, GError **error) {
  if (scan->sinogram)
    return mi_sinogram_without_tof(scan->sinogram, error);
  if (scan->histogram)
    return mi_sinogram_from_histogram(scan->histogram, map, error);
  MiSinogram *sinogram = mi_sinogram_new(&map->layout, error);
  if (sinogram)
    mi_sinogram_add_events(sinogram, map, scan->events, -1);
  return sinogram;
}

MiPlane *mi_slab_measured(MiSlab *slab, GError **error) {
  if (!slab->prompts && !(slab->prompts = bin_prompts(slab->scan, slab->map, error)))
    return NULL;
  gsize cells = slab->map->n_cells;
  MiPlane *plane = mi_slab_sinogram_new(slab);
  memcpy(plane->values, slab->prompts->values + slab->plane * cells, cells * sizeof(float));
  return plane;
}

MiPlane *mi_slab_expected(const MiSlab *slab, const MiBuffer *image, GError **error) {
  const MiBinning *binning = slab->scan->binning;
  g_autofree guint32 *ring_pairs = g_new(guint32, binning->n_ring_pairs);
  gsize count = 0;
  for (gsize pair = 0; pair < binning->n_ring_pairs; pair++) {
    const gint32 *planes = slab->map->pair_planes + 2 * pair;
    if (planes[0] == (gint32)slab->plane || planes[1] == (gint32)slab->plane)
      ring_pairs[count++] = pair;
  }
  g_autofree float *lines =
      mi_pet_scan_expect(slab->scan, &slab->scan->parent.grid, image, ring_pairs, count, error);
  if (!lines)
    return NULL;
  MiPlane *plane = mi_slab_sinogram_new(slab);
  for (gsize pair = 0; pair < count; pair++)
    for (gsize chord = 0; chord < binning->n_chords; chord++) {
      gint32 cell = mi_slab_cell(slab, ring_pairs[pair], chord);
      if (cell >= 0)
        plane->values[cell] += lines[pair * binning->n_chords + chord];
    }
  return plane;
}
