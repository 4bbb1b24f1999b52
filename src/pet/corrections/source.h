// The uniform source of a normalisation scan, found in the scan itself.
#pragma once

#include "pet/corrections/chord.h"
#include "pet/corrections/lines.h"

typedef enum {
  MI_SOURCE_WATER, // a cylinder along the axis
  MI_SOURCE_AIR,   // the same without attenuation
  MI_SOURCE_FLAT,  // it gives every line the same, as a rotating rod nearly does
} MiSourceKind;

typedef struct {
  MiSourceKind kind;
  double centre[2], radius;
  double ends[2];    // along z; infinite where it reaches past the rings
  double background; // even scatter and randoms, in the units of mi_source_response()
} MiSource;

// `net` holds the sums of the scan's counts.
MiSource mi_source_find(MiSourceKind kind, const MiLineSums *net, const MiBinning *binning);

// The length of the chord within the source's circle.
double mi_source_crossing(const MiSource *source, const MiChordLine *line);
// What a line expects that runs `length` mm through the cylinder, without the background.
double mi_source_response(const MiSource *source, double length);
