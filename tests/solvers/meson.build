core_tests += {'solvers': files('gaussian.c', 'poisson.c', 'priors.c', 'test-solvers.c', 'toy.c')}
