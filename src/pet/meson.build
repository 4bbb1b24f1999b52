core_sources += files(
  'binning.c',
  'events.c',
  'histogram.c',
  'psf.c',
  'randoms.c',
  'scanner-grid.c',
  'scanner.c',
)
subdir('inspect')
