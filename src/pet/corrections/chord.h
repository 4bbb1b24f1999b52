// A chord of pet/binning.h as a line across the axis.
#pragma once

#include "pet/binning.h"

#include <math.h>

typedef struct {
  double start[2], direction[2]; // x y; the direction is a unit vector
  double length;
} MiChordLine;

static inline MiChordLine mi_chord_line(const MiBinning *binning, gsize chord) {
  const float *a = mi_scanner_position(binning->scanner, binning->chords[2 * chord]);
  const float *b = mi_scanner_position(binning->scanner, binning->chords[2 * chord + 1]);
  double x = b[MI_X] - a[MI_X], y = b[MI_Y] - a[MI_Y], length = hypot(x, y);
  double scale = length > 0 ? 1 / length : 0;
  return (MiChordLine){{a[MI_X], a[MI_Y]}, {x * scale, y * scale}, length};
}

// The signed distance of a point from the line.
static inline double mi_chord_offset(const MiChordLine *line, double x, double y) {
  return (x - line->start[0]) * line->direction[1] - (y - line->start[1]) * line->direction[0];
}

// How far along the line its nearest approach to a point lies.
static inline double mi_chord_foot(const MiChordLine *line, double x, double y) {
  return (x - line->start[0]) * line->direction[0] + (y - line->start[1]) * line->direction[1];
}
