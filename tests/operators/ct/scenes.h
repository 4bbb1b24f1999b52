// Scans and objects that the tests and benchmarks of the CT operators share.
#pragma once

#include "base/phantom.h"
#include "base/units.h"
#include "ct/orbit.h"
#include "operators/ct/projector.h"
#include "support/testing.h"

// Without symmetry, within 36 mm of the axis and 22 mm of the middle plane. Its body has 0.02 /mm.
extern const MiPhantom scene_phantom;

// A full circle, on which pixels measure `pixel` mm at the axis.
MiOrbit scene_orbit(MiBeam beam, int columns, int rows, int views, double pixel);
// Turns the whole scanner about x.
void scene_tilt(MiCtGeometry *geometry, double angle);

// From DEN files.
MiCtGeometry *scene_read_geometry(const char *path, int columns, int rows);
MiBuffer *scene_read_vector(MiCompute *compute, const char *path);

// Exact line integrals, averaged over `rays` × `rays` in each pixel.
MiBuffer *scene_measure(MiCompute *compute, const MiPhantom *phantom, const MiCtGeometry *geometry,
                        int rays);

// The forward projection of `volume`.
MiBuffer *scene_project(const MiBuffer *volume, const MiGrid *grid, const MiCtGeometry *geometry,
                        MiCtModel model);
// ‖found − expected‖ / ‖expected‖
double scene_distance(const MiBuffer *found, const MiBuffer *expected);
// Least squares by conjugate gradients, from zero.
MiBuffer *scene_cgls(MiOperator *op, const MiBuffer *data, int iterations);

// A task that appends its notes to `notes`.
MiTask scene_listener(GString *notes);

// All parts of FBP. `notes` may be NULL.
MiBuffer *scene_fbp(MiBuffer *data, const MiGrid *grid, const MiCtGeometry *geometry,
                    MiRampFilter filter, GString *notes);

// The groups of tests.
void add_ray_tests(void);
void add_cut_tests(void);
void add_reference_tests(void);
void add_refinement_tests(void);
void add_fbp_tests(void);
void add_slab_tests(void);
void add_context_tests(void);
