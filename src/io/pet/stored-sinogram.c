#include "io/pet/stored-sinogram.h"

#include "base/memory.h"
#include "io/pet/blocks.h"
#include "io/pet/feed.h"

#include <math.h>
#include <string.h>

MiStorage mi_storage_from_keys(MiKeys *keys) {
  return (MiStorage){.element = mi_keys_element(keys),
                     .big_endian = mi_keys_mention(keys, MI_BYTE_ORDER_KEY, "big"),
                     .scale = 1};
}

// Returns the end of what it read.
static const guint8 *read_segment(float *target, const guint8 *bytes, const MiSinogram *sinogram,
                                  gsize n_planes, const MiStorage *storage) {
  gsize width = sinogram->layout.radial_bins, n_views = sinogram->n_views;
  gsize row_bytes = width * mi_element_size(storage->element);
  g_autofree guint8 *numbers = g_malloc(row_bytes);
  for (gsize stored = 0; stored < n_planes * n_views; stored++, bytes += row_bytes) {
    float *row =
        target +
        width * (storage->by_views ? stored % n_planes * n_views + stored / n_planes : stored);
    memcpy(numbers, bytes, row_bytes);
    if (storage->big_endian)
      mi_elements_swap_bytes(numbers, storage->element, width);
    mi_elements_to_float(row, numbers, storage->element, width);
    for (gsize i = 0; storage->scale != 1 && i < width; i++)
      row[i] *= storage->scale;
  }
  return bytes;
}

MiSinogram *mi_stored_sinogram_read(const MiSinogramLayout *layout, const MiStorage *storage,
                                    GBytes *bytes, gsize length, const char *path, GError **error) {
  gsize needed = mi_size_product((gsize)layout->tof_bins * mi_sinogram_n_planes(layout),
                                 (gsize)mi_sinogram_n_views(layout) * layout->radial_bins *
                                     mi_element_size(storage->element));
  if (storage->offset > length || needed > length - storage->offset) {
    g_autofree char *shape = mi_sinogram_layout_describe(layout);
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("“%s” is cut short, or its header is wrong: a sinogram of %s takes %zu "
                          "bytes as %s from byte %zu on, but the data have %zu."),
                        path, shape, needed, mi_element_name(storage->element), storage->offset,
                        length);
  }
  MiSinogram *sinogram = mi_sinogram_new(layout, error);
  const guint8 *next = (const guint8 *)g_bytes_get_data(bytes, NULL) + storage->offset;
  for (int slot = 0; sinogram && slot < layout->tof_bins; slot++) {
    gsize tof_bin = layout->tof_bins > 1 ? storage->tof_bins[slot] : 0;
    tof_bin = storage->reverse_tof ? layout->tof_bins - 1 - tof_bin : tof_bin;
    for (int i = 0; i < mi_sinogram_n_segments(layout); i++) {
      MiSegment segment = mi_sinogram_segment(layout, storage->segments ? storage->segments[i] : i);
      gsize plane = tof_bin * sinogram->n_planes + segment.first_plane;
      next = read_segment(sinogram->values + plane * sinogram->n_cells, next, sinogram,
                          segment.n_planes, storage);
      mi_release_pages(bytes);
    }
  }
  return sinogram;
}

MiScanner *mi_scanner_for_sinogram(const char *name, const MiSinogramLayout *layout,
                                   const MiRingGeometry *geometry, GError **error) {
  if (!mi_check_claimed_detectors((gint64)layout->per_ring * layout->rings, error))
    return NULL;
  int per_ring = layout->per_ring, offset = layout->radial_bins / 2;
  double radius = geometry->radius + geometry->depth;
  double depth = geometry->depth > 0 ? geometry->depth : geometry->ring_pitch / 2;
  if (layout->bin_size > 0)
    offset = (int)ceil(asin(MIN((offset + 0.5) * layout->bin_size / radius, 1)) * per_ring / G_PI);
  MiScannerLayout ring = {
      .per_ring = per_ring,
      .rings = layout->rings,
      .layers = 1,
      .max_ring_difference = layout->max_ring_difference,
      .min_separation = MAX(per_ring / 2 - offset, 1),
      .axial_length = layout->rings * geometry->ring_pitch,
      .radius = radius - depth,
      .crystal_width = 2 * G_PI * (radius - depth) / per_ring,
      .crystal_height = geometry->ring_pitch,
      .crystal_depth = 2 * depth,
      .radial_bins = layout->bin_size > 0 ? 0 : layout->radial_bins,
      .first_angle = remainder(geometry->angle - G_PI / 2, 2 * G_PI),
      .tof_fwhm = geometry->tof_fwhm,
      .tof_bin_width = layout->tof_bins > 1 ? layout->tof_bin_width : 0,
      .tof_bins = layout->tof_bins > 1 ? layout->tof_bins : 0,
  };
  return mi_scanner_new(name, &ring, NULL, NULL, error);
}
