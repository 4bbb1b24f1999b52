core_sources += files(
  'algorithms.c',
  'analytic.c',
  'poisson/em.c',
  'poisson/osem.c',
  'problem.c',
  'solver.c',
)
