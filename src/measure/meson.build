core_sources += files(
  'compare.c',
  'csv.c',
  'curves.c',
  'measurement.c',
  'profile.c',
  'range.c',
  'shape.c',
  'slice.c',
  'summary.c',
)
