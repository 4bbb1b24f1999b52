core_sources += files(
  'data-write.c',
  'data.c',
  'detector-files.c',
  'formats.c',
  'histogram-files.c',
  'lmdat.c',
  'petlink-header.c',
  'petlink.c',
  'probe-table.c',
  'psf-file.c',
  'scanner-file.c',
)
