core_tests += {'jobs': files('checkpoints.c', 'files.c', 'parts.c', 'released.c', 'test-jobs.c')}
