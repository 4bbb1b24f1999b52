core_sources += files(
  'binning.c',
  'events.c',
  'histogram.c',
  'phantoms.c',
  'psf.c',
  'randoms.c',
  'scanner-grid.c',
  'scanner.c',
  'sheet.c',
  'simulate.c',
)
subdir('inspect')
