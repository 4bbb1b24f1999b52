core_sources += files(
  'families.c', 'frame.c', 'lines.c', 'model.c', 'order.c', 'psf.c', 'rings.c', 'rules.c',
  'scratch.c', 'variant-psf.c',
)
