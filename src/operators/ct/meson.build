core_sources += files(
  'fbp-detector.c',
  'fbp-orbit.c',
  'fbp.c',
  'pinhole.c',
  'projector.c',
  'ramp.c',
  'rays.c',
)
