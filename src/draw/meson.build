core_sources += files(
  'axes.c',
  'colour-bar.c',
  'colour-maps.c',
  'figure.c',
  'look.c',
  'pen.c',
  'plane.c',
  'plot.c',
)
