core_resources += [
  'kernels/solvers/em.cl',
  'kernels/solvers/logarithm.h',
  'kernels/solvers/subsets.cl',
]
