// Scanners and data that the tests of the PET model and of its files share.
#pragma once

#include "pet/simulate.h"
#include "support/testing.h"

// Crystals of 4 mm on a ring that just fits them, with all ring differences.
MiScannerLayout pet_layout(int per_ring, int rings, int min_separation);
// Small, with any parity of its counts, and up to three layers.
MiScannerLayout pet_random_layout(MiRandom *random);
MiScanner *pet_scanner(MiScannerLayout layout);
MiBinning *pet_binning(MiScannerLayout layout);

// Between any two detectors, in the order of their times.
MiEvents *pet_random_events(const MiScanner *scanner, gsize count, MiEventFields fields,
                            MiRandom *random);
void pet_assert_same_events(const MiEvents *found, const MiEvents *expected);

// Each file of tests adds its own.
void add_scanner_tests(void);
void add_binning_tests(void);
void add_event_tests(void);
void add_simulation_tests(void);
void add_sinogram_tests(void);
