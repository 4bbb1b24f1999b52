core_sources += files(
  'cuts.c',
  'fbp-detector.c',
  'fbp-orbit.c',
  'fbp.c',
  'pinhole.c',
  'projector.c',
  'ramp.c',
  'rays.c',
  'refined.c',
  'upright.c',
)
