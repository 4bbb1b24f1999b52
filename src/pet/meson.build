core_sources += files(
  'binning.c',
  'cylinder.c',
  'events.c',
  'histogram.c',
  'phantoms.c',
  'psf.c',
  'randoms.c',
  'rebin.c',
  'scanner-grid.c',
  'scanner.c',
  'sheet.c',
  'simulate.c',
)
subdir('inspect')
