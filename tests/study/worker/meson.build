core_tests += {'worker': files('test-worker.c')}
