// An off-centre point source, and writers that follow each format's description and share no code
// with the readers.
#pragma once

#include "io/pet/helpers.h"
#include "io/pet/survey.h"

extern const double source_place[3];

// 12 sectors of 2 × 2 modules of 4 × 3 crystals, with sector 0 at `angle`.
MiScanner *gate_scanner(double angle);
// Event i is at i ms, with its exact time of flight. Every tenth has a delayed between the same
// detectors.
MiEvents *source_events(const MiScanner *scanner, gsize count);

// Of the data in a file of any format: the point nearest to all lines, and the mean of the places
// that any times of flight give, must both be the source's.
void assert_source_found(const MiPetData *data, const MiScanner *scanner, double tolerance);
// The same for the peak of `michelo-cli backproject`. `scanner` may be NULL.
void assert_source_backprojected(const char *path, const char *scanner, double tolerance);
void nearest_point(double point[3], const MiEvents *events, const MiScanner *scanner, double reach);

// `flags` is a list such as "events=trues mirror-crystals=true".
MiSettings *settings_of(const char *flags);
MiPetData *read_with(const char *path, MiScanner *scanner, const char *flags);
void assert_refused(const char *path, MiScanner *scanner, const char *flags, int code,
                    const char *words);

// Lines for events on gate_scanner(). Event i is a random where i mod 10 is 0, a Compton scatter of
// 400 keV where it is 1, and a Rayleigh scatter where it is 2. `mask` has 18 digits.
#define WHOLE_MASK "111111111111111111"
GString *gate_lines(const MiEvents *events, const MiScanner *scanner, const char *mask);

// The place of a pair in Siemens sinograms, or -1.
gint64 siemens_address(const MiSinogramLayout *layout, const guint32 ids[2], float tof,
                       gboolean delayed);

void add_gate_tests(void);
void add_siemens_tests(void);
void add_stir_tests(void);
void add_other_format_tests(void);
void add_stream_tests(void);
