#include "ct/orbit.h"

#include "ct/vector3.h"

static double view_angle(const MiOrbit *orbit, int view) {
  return orbit->angles ? orbit->angles[view] : orbit->first_angle + view * orbit->step;
}

// Maps the world to millimetres on an upright detector, from the central ray.
static MiCamera upright_camera(const MiOrbit *orbit, double angle, double height) {
  double c = cos(angle), s = sin(angle), f = orbit->source_detector;
  if (orbit->beam == MI_BEAM_PARALLEL)
    return (MiCamera){{{c, s, 0, 0}, {0, 0, -1, height}, {0, 0, 0, 1}}};
  return (MiCamera){{{f * c, f * s, 0, 0}, {0, 0, -f, f * height}, {-s, c, 0, orbit->source_axis}}};
}

MiCtGeometry *mi_orbit_to_geometry(const MiOrbit *orbit) {
  MiCtGeometry *geometry =
      mi_ct_geometry_new(orbit->beam, orbit->columns, orbit->rows, orbit->views);
  double c = cos(orbit->roll), s = sin(orbit->sideways ? orbit->roll : -orbit->roll);
  const double *pixel = orbit->pixel;
  const double quarter_turn[2][3] = {{0, -1, 0}, {1, 0, 0}};
  const double to_pixels[2][3] = {
      {c / pixel[0], -s / pixel[0], (orbit->columns - 1) / 2.0 + orbit->offset[0]},
      {s / pixel[1], c / pixel[1], (orbit->rows - 1) / 2.0 + orbit->offset[1]},
  };
  double first = view_angle(orbit, 0), last = view_angle(orbit, orbit->views - 1);
  double rise = (last < first ? -orbit->feed : orbit->feed) / (2 * G_PI);
  for (int view = 0; view < orbit->views; view++) {
    double angle = view_angle(orbit, view);
    MiCamera *camera = &geometry->cameras[view];
    *camera = upright_camera(orbit, orbit->clockwise ? -angle : angle,
                             rise * (angle - (first + last) / 2));
    if (orbit->sideways)
      mi_camera_remap(camera, quarter_turn);
    mi_camera_remap(camera, to_pixels);
  }
  return geometry;
}
