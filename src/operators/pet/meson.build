core_sources += files(
  'base.c', 'bounds.c', 'families.c', 'frame.c', 'lines.c', 'model.c', 'order.c', 'psf.c',
  'rings.c', 'rules.c', 'scratch.c', 'sweep.c', 'timing.c', 'tube.c', 'variant-psf.c',
)
