// The scanner and the objects that the tests of PET studies share.
#pragma once

#include "io/pet/data.h"
#include "pet/simulate.h"
#include "study/pet/results.h"
#include "study/scan.h"

#define SCANNER "--scanner", "ring.json"
#define WATER_PER_MM 0.0096

extern const MiScannerLayout ring_layout;
extern MiBinning *ring; // written as ring.json
// Of its crystals: a mean of 1 and a spread of 15 %, half of whose variance is shared by a block.
extern float *efficiencies;

// Longer than the scanner. The body is 1, and the rod 3 more.
extern const MiPhantom body_alone, body_with_rod, water;

// Fills the above, and writes the body as ct.nii.
void set_up_scene(void);
// From words key=value, of which the later win. Files are in the test's folder.
MiScan *load_study(const char *words);

MiHistogram *simulate_exact(MiSimulation simulation, MiSimulationScales *scales);
// With delayeds where there are randoms, and no estimate of those for each event.
MiEvents *simulate_list(MiSimulation simulation, MiSimulationScales *scales);
// `scanner` may be left out.
void save(const char *name, MiPetData data);
// `offset` + `scale` · phantom on a grid of 2 mm, which the file places `shift` mm along x.
void save_drawing(const char *name, const MiPhantom *phantom, double offset, double scale,
                  double shift);

// The mean over a disc, in all slices but the outer two at either end.
double disc_mean(const MiImage *image, double x, double y, double radius);
// Returns the level of the body, after checking that it is flat and the rod four times as bright.
double assert_body_with_rod(const MiImage *image, double tolerance);
double level_of(const char *name, double tolerance);

void add_cache_tests(void);
void add_memory_tests(void);
void add_correction_tests(void);
void add_sinogram_tests(void);
void add_frame_tests(void);
