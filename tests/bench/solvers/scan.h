// A simulated list-mode scan with attenuation and randoms, as a problem for the solvers.
#pragma once

#include "pet/phantoms.h"
#include "solvers/problem.h"

#define SCAN_RADIUS 300.0
#define SCAN_LENGTH 48.0
#define SCAN_GRID ((MiGrid){{112, 88, 15}, {3, 3, 3}})
#define SCAN_SUBSETS 12

// `tof_fwhm` is in ps, or 0 for no time of flight.
MiProblem *simulate_scan(MiCompute *compute, const MiPetPhantom *phantom, double counts,
                         double tof_fwhm);
