core_sources += files(
  'em-steps.c', 'footprint-base.c', 'footprint.c', 'line-weights.c', 'playback-pet.c', 'playback.c',
  'slab.c',
)
