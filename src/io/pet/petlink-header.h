// The Interfile header of Siemens list mode.
#pragma once

#include "io/format.h"

// The sinograms that a bin address points into.
typedef struct {
  int rings, max_ring_difference;
  int views, radial_bins;
} MiPetlinkShape;

typedef struct {
  MiPetlinkShape shape;
  char *data_path;
  gsize data_offset;
} MiPetlinkHeader;

gboolean mi_petlink_header_recognise(const MiProbe *probe);
// The caller frees `header->data_path`, also after a failure.
gboolean mi_petlink_header_parse(MiPetlinkHeader *header, const char *path, GError **error);
gboolean mi_petlink_header_write(const char *path, const MiPetlinkHeader *header, GError **error);
