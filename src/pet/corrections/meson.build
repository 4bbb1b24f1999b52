core_sources += files(
  'attenuation.c',
  'decay.c',
  'lines.c',
  'normalise.c',
  'planes.c',
  'source.c',
  'sums.c',
  'tails.c',
  'transmission.c',
)
