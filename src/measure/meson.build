core_sources += files(
  'compare.c',
  'csv.c',
  'measurement.c',
  'profile.c',
  'range.c',
  'shape.c',
  'slice.c',
)
foreach name : ['axes', 'colour-bar', 'colour-maps', 'figure', 'look', 'pen', 'plane', 'plot']
  core_sources += files('../draw' / name + '.c')
endforeach
