core_sources += files(
  'axis.c', 'axis-search.c', 'frames.c', 'geometry.c', 'median.c', 'mirror.c', 'orbit.c',
  'preprocess.c', 'rings.c', 'simulate.c', 'survey.c', 'trajectory.c',
)
