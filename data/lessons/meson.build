core_resources += [
  'data/lessons/asymmetry.michelo',
  'data/lessons/attenuation.michelo',
  'data/lessons/cone-beam.michelo',
  'data/lessons/dead-block.michelo',
  'data/lessons/few-views.michelo',
  'data/lessons/mlem.michelo',
  'data/lessons/priors.michelo',
  'data/lessons/ramp-filter.michelo',
  'data/lessons/sinusoid.michelo',
  'data/lessons/span.michelo',
  'data/lessons/subsets.michelo',
  'data/lessons/time-of-flight.michelo',
]
