core_tests += {'study-ct': files('test-study-ct.c', 'real-scans.c', 'reference.c', 'samples.c',
                                 'simulated.c')}
