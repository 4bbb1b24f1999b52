// What the sinogram files of Siemens and STIR have in common.
#pragma once

#include "base/array.h"
#include "io/header-keys.h"
#include "pet/sinogram.h"

#define MI_MAX_HEADER_SIZE 16384
#define MI_BYTE_ORDER_KEY "image data byte order"

typedef struct {
  MiElement element;
  gboolean big_endian;
  float scale;
  gsize offset;        // in bytes
  gboolean by_views;   // a segment is [view][plane][radial], not [plane][view][radial]
  const int *segments; // the indices of the segments as stored; NULL for the layout's order
  const int *tof_bins; // the TOF bins as stored; may be NULL without any
  gboolean reverse_tof;
} MiStorage;

// The type and byte order of the numbers, with a scale of 1.
MiStorage mi_storage_from_keys(MiKeys *keys);
// `bytes` come from mi_file_map(), and `length` of them hold data. `path` is named in errors.
MiSinogram *mi_stored_sinogram_read(const MiSinogramLayout *layout, const MiStorage *storage,
                                    GBytes *bytes, gsize length, const char *path, GError **error);

// A circle of detectors for the lines of `layout`, with position 0 turned by `angle` from −y.
typedef struct {
  double radius, depth; // to the crystals' front, and from there to the ends of the lines
  double ring_pitch, angle;
  double tof_fwhm;
} MiRingGeometry;

MiScanner *mi_scanner_for_sinogram(const char *name, const MiSinogramLayout *layout,
                                   const MiRingGeometry *geometry, GError **error);
